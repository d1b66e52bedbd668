import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Clinic } from '../clinical/code-lists';

/** Somewhere a referral can be sent, run by the organisation with this ODS code. */
@Entity('services')
export class Service {
  @PrimaryColumn('text')
  id!: string;

  @Column('text')
  name!: string;

  @Column('text', { name: 'ods_code' })
  odsCode!: string;

  /** Empty for a service that takes every clinic type. */
  @Column('simple-json')
  clinics!: Clinic[];

  @Column('text', { name: 'created_at' })
  createdAt!: string;
}

/** The ID is also that of the FHIR HealthcareService, so it keeps to FHIR's characters and length. */
export const SERVICE_ID = /^[A-Za-z0-9][A-Za-z0-9.-]{0,63}$/;
export const SERVICE_ID_FORM = 'up to 64 letters, digits, hyphens and full stops, starting with a letter or digit';

export const takesClinic = ({ clinics }: Service, clinic: Clinic): boolean =>
  clinics.length === 0 || clinics.includes(clinic);
