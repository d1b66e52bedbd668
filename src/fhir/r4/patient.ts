import type { Extension, Identifier, Patient } from 'fhir/r4';
import { GENDERS } from '../../clinical/code-lists';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { address, concept, contactPoint, humanName, listed, UK, ukCore } from './elements';
import { idOf, referenceTo } from './ids';

const codedExtension = (name: string, system: string, code: string, display: string): Extension => ({
  url: `${UK}/StructureDefinition/Extension-UKCore-${name}`,
  valueCodeableConcept: concept(`${UK}/CodeSystem/UKCore-${system}`, code, display),
});

// A sound check digit is not a trace against the Personal Demographics Service.
const NOT_TRACED = codedExtension(
  'NHSNumberVerificationStatus',
  'NHSNumberVerificationStatusEngland',
  '02',
  'Number present but not traced',
);

const NUMBER_NOT_KNOWN = codedExtension(
  'NHSNumberUnavailableReason',
  'NHSNumberUnavailableReason',
  'nhs-number-not-known',
  'NHS number not known',
);

const nhsNumber = (value: string): Identifier => ({
  extension: [NOT_TRACED],
  system: 'https://fhir.nhs.uk/Id/nhs-number',
  value,
});

export function patient({ id, details, ending }: SubmittedReferral): Patient {
  const { patient: person, guardian, GP } = details;
  return {
    resourceType: 'Patient',
    id: idOf(id, 'patient'),
    meta: ukCore('Patient', ending.at),
    ...(person?.NHSNumber ? { identifier: [nhsNumber(person.NHSNumber)] } : { extension: [NUMBER_NOT_KNOWN] }),
    name: listed(humanName(person?.name)),
    telecom: listed(
      contactPoint('phone', person?.telephone),
      contactPoint('phone', person?.mobile, 'mobile'),
      contactPoint('email', person?.email),
    ),
    gender: person?.gender ? GENDERS[person.gender].fhir : undefined,
    birthDate: person?.dateOfBirth ?? undefined,
    address: listed(address(person?.address)),
    contact: listed(
      guardian && {
        relationship: [{ text: 'Guardian' }],
        name: humanName(guardian.name),
        address: address(guardian.address),
      },
    ),
    generalPractitioner: listed(GP?.name && referenceTo(id, 'gp'), GP?.practice && referenceTo(id, 'gpPractice')),
  };
}
