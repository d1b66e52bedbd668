import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { ConsentGiver } from '../clinical/code-lists';
import type { Problem } from '../reading/place';
import type { ReferralDetails } from './details/referral-details.dto';

export const STATUSES = ['incomplete', 'submitted', 'closednotsubmitted', 'printed'] as const;
export type Status = (typeof STATUSES)[number];

/** The service as it was when chosen: the directory may change, and an ended referral may not. */
export interface ChosenService {
  id: string;
  name: string;
  odsCode: string;
}

interface Sent {
  at: string;
  consentGivenBy: ConsentGiver;
  emergencyContact: string | null;
}
export type Submitted = Sent & { status: 'submitted'; service: ChosenService };
export type Printed = Sent & { status: 'printed'; service: ChosenService | null };
export interface Closed {
  status: 'closednotsubmitted';
  at: string;
  reason: string;
}
export type Ending = Submitted | Printed | Closed;

/** The one record that the page, the letter and every FHIR resource derive from. */
@Entity('referrals')
export class Referral {
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'client_id' })
  clientId!: string;

  @Column('text')
  status!: Status;

  /** Rises with each change, so that a change made from an older copy can be refused. */
  @Column('integer')
  version!: number;

  /** The organisation that may read it. Set by submission, and by nothing else. */
  @Column('text', { name: 'provider_ods_code', nullable: true })
  providerOdsCode!: string | null;

  @Column('text', { name: 'created_at' })
  createdAt!: string;

  @Column('text', { name: 'updated_at' })
  updatedAt!: string;

  @Column('simple-json', { nullable: true })
  ending!: Ending | null;

  @Column('simple-json')
  warnings!: Problem[];

  @Column('simple-json')
  details!: ReferralDetails;
}

export type SubmittedReferral = Referral & { ending: Submitted };
