import type { Extension, Identifier, Patient, RelatedPerson } from 'fhir/r4';
import { GENDERS } from '../../clinical/code-lists';
import { address, concept, contactPoint, humanName, listOrUndefined, NHS_NUMBER, UK } from './elements';
import { idOf, referenceTo } from './ids';
import { type FhirSource, frozenMeta } from './source';

const codedExtension = (name: string, system: string, code: string, display: string): Extension => ({
  url: `${UK}/StructureDefinition/Extension-UKCore-${name}`,
  valueCodeableConcept: concept(`${UK}/CodeSystem/UKCore-${system}`, code, display),
});

// A valid check digit does not mean that the number was traced against the Personal Demographics Service.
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

// The relationship has no code, since the standard does not say whether this is a parent or a legal guardian.
const GUARDIAN = [{ text: 'Guardian' }];

const nhsNumber = (value: string): Identifier => ({
  extension: [NOT_TRACED],
  system: NHS_NUMBER,
  value,
});

export function patient(source: FhirSource): Patient {
  const { id, details } = source.referral;
  const { patient: person, GP } = details;
  return {
    resourceType: 'Patient',
    id: idOf(id, 'patient'),
    meta: frozenMeta('Patient', source),
    ...(person?.NHSNumber ? { identifier: [nhsNumber(person.NHSNumber)] } : { extension: [NUMBER_NOT_KNOWN] }),
    name: listOrUndefined(humanName(person?.name)),
    telecom: listOrUndefined(
      contactPoint('phone', person?.telephone),
      contactPoint('phone', person?.mobile, 'mobile'),
      contactPoint('email', person?.email),
    ),
    gender: person?.gender ? GENDERS[person.gender].fhir : undefined,
    birthDate: person?.dateOfBirth ?? undefined,
    address: listOrUndefined(address(person?.address)),
    contact: listOrUndefined(
      details.guardian && {
        relationship: GUARDIAN,
        name: humanName(details.guardian.name),
        address: address(details.guardian.address),
      },
    ),
    generalPractitioner: listOrUndefined(
      GP?.name && referenceTo(id, 'gp'),
      GP?.practice && referenceTo(id, 'gpPractice'),
    ),
  };
}

export function guardian(source: FhirSource): RelatedPerson[] {
  const { id, details } = source.referral;
  if (!details.guardian) return [];
  return [
    {
      resourceType: 'RelatedPerson',
      id: idOf(id, 'guardian'),
      meta: frozenMeta('RelatedPerson', source),
      patient: referenceTo(id, 'patient'),
      relationship: GUARDIAN,
      name: listOrUndefined(humanName(details.guardian.name)),
      address: listOrUndefined(address(details.guardian.address)),
    },
  ];
}
