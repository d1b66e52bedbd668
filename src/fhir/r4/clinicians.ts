import type { FhirResource, Identifier, Organization, Practitioner, PractitionerRole } from 'fhir/r4';
import { REGISTRANT_TYPES } from '../../clinical/code-lists';
import type { Practice } from '../../referrals/details/clinician.dto';
import type { Name } from '../../referrals/details/person.dto';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { address, contactPoint, humanName, listed, odsIdentifier, ukCore } from './elements';
import { idOf, type Part, referenceTo } from './ids';

/** The referrer and the GP, each with their practice. */
export function clinicians(referral: SubmittedReferral): FhirResource[] {
  const { referrer, GP } = referral.details;
  const registration = { system: REGISTRANT_TYPES[referrer.registrantType].fhir, value: referrer.registrantNumber };
  return [
    practitioner(referral, 'referrer', referrer.name, registration),
    referrerRole(referral),
    organization(referral, 'practice', referrer.practice),
    ...(GP?.name ? [practitioner(referral, 'gp', GP.name)] : []),
    ...(GP?.practice ? [organization(referral, 'gpPractice', GP.practice)] : []),
  ];
}

const practitioner = (
  { id, ending }: SubmittedReferral,
  part: Part,
  name: Name | null,
  registration?: Identifier,
): Practitioner => ({
  resourceType: 'Practitioner',
  id: idOf(id, part),
  meta: ukCore('Practitioner', ending.at),
  identifier: listed(registration),
  name: listed(humanName(name)),
});

/** It has no role code: the standard says which register the referrer is on, not what their job is. */
const referrerRole = ({ id, ending }: SubmittedReferral): PractitionerRole => ({
  resourceType: 'PractitionerRole',
  id: idOf(id, 'referrerRole'),
  meta: ukCore('PractitionerRole', ending.at),
  practitioner: referenceTo(id, 'referrer'),
  organization: referenceTo(id, 'practice'),
});

const organization = ({ id, ending }: SubmittedReferral, part: Part, practice: Practice): Organization => ({
  resourceType: 'Organization',
  id: idOf(id, part),
  meta: ukCore('Organization', ending.at),
  identifier: [odsIdentifier(practice.ODSCode)],
  name: practice.name ?? undefined,
  telecom: listed(contactPoint('phone', practice.telephone), contactPoint('email', practice.email)),
  address: listed(address(practice.address)),
});
