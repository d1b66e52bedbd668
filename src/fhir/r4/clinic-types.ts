import type { CodeableConcept, CodeSystem } from 'fhir/r4';
import { type Clinic, CLINICS, codesOf } from '../../clinical/code-lists';
import { concept } from './elements';

/** Clinic types have no national codes, and a clinic is not a diagnosis, so the standard's own values are sent. */

const ID = 'clinic-type';
const systemAt = (base: string): string => `${base}/CodeSystem/${ID}`;

export const clinicType = (base: string, clinic: Clinic): CodeableConcept =>
  concept(systemAt(base), clinic, CLINICS[clinic].label);

export const clinicTypeCodeSystem = (base: string): CodeSystem => ({
  resourceType: 'CodeSystem',
  id: ID,
  url: systemAt(base),
  name: 'EersClinicType',
  title: 'Eye clinic types',
  status: 'active',
  description: 'The adult and child clinics of the Eyecare electronic Referral API standard 1.0.0.',
  caseSensitive: true,
  content: 'complete',
  concept: codesOf(CLINICS).map((code) => ({ code, display: CLINICS[code].label })),
});
