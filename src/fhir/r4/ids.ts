import type { Reference } from 'fhir/r4';
import { asUuid } from '../../platform/http/uuid';

/**
 * The resources that a referral has one of, and what each adds to the referral's ID to make its own.
 * Even the Patient is the referral's own: an NHS number that nobody has traced is no ground for merging two.
 */
const ROLES = {
  request: { type: 'ServiceRequest', suffix: '' },
  task: { type: 'Task', suffix: '-task' },
  patient: { type: 'Patient', suffix: '-patient' },
  guardian: { type: 'RelatedPerson', suffix: '-guardian' },
  referrer: { type: 'Practitioner', suffix: '-referrer' },
  referrerRole: { type: 'PractitionerRole', suffix: '-referrer' },
  practice: { type: 'Organization', suffix: '-practice' },
  gp: { type: 'Practitioner', suffix: '-gp' },
  gpPractice: { type: 'Organization', suffix: '-gp-practice' },
  sightTest: { type: 'Encounter', suffix: '-sight-test' },
  consent: { type: 'Consent', suffix: '-consent' },
  provenance: { type: 'Provenance', suffix: '-provenance' },
  letter: { type: 'DocumentReference', suffix: '-letter' },
} as const;
export type Role = keyof typeof ROLES;

export const typeOf = (role: Role): string => ROLES[role].type;

export const idOf = (referralId: string, role: Role): string => referralId + ROLES[role].suffix;

export const pathOf = (referralId: string, role: Role): string => `${typeOf(role)}/${idOf(referralId, role)}`;

export const referenceTo = (referralId: string, role: Role, display?: string | null): Reference => ({
  reference: pathOf(referralId, role),
  display: display ?? undefined,
});

const UUID_LENGTH = 36;

/** The referral that a resource's ID would belong to. */
export const referralIdIn = (resourceId: string): string | null => asUuid(resourceId.slice(0, UUID_LENGTH));

/** The referral whose `role` has this ID. */
export function referralWith(role: Role, resourceId: string): string | null {
  const referralId = referralIdIn(resourceId);
  return referralId !== null && idOf(referralId, role) === resourceId.toLowerCase() ? referralId : null;
}

/** The ID in a reference to one of our resources of this type, however it is written. Null for any other. */
export function idIn(reference: string, type: string, base: string): string | null {
  const relative = reference.startsWith(`${base}/`) ? reference.slice(base.length + 1) : reference;
  const [, named = type, id = null] = /^(?:(\w+)\/)?([\w.-]+)(?:\/_history\/[\w.-]+)?$/.exec(relative) ?? [];
  return named === type ? id : null;
}
