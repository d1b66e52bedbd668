import type { Annotation, Extension, ServiceRequest } from 'fhir/r4';
import { CONSENT_GIVERS, GP_ACTIONS, URGENCIES } from '../../clinical/code-lists';
import type { Attachment } from '../../documents/attachment.entity';
import { clinicOf } from '../../referrals/details/referral-details.dto';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { attachmentTitle } from '../../referrals/summary/files';
import { formatName } from '../../referrals/summary/people';
import { triageSection } from '../../referrals/summary/triage';
import { clinicType } from './clinic-types';
import { listed, snomed, UK, ukCore } from './elements';
import { attachmentId, idOf, referenceTo } from './ids';

const TO_OPHTHALMOLOGIST = snomed('308479007', 'Referral to ophthalmologist');
const TO_ORTHOPTIST = snomed('308454009', 'Referral to orthoptist');

const FROM_OPTICIAN: Extension = {
  url: `${UK}/StructureDefinition/Extension-UKCore-SourceOfServiceRequest`,
  valueCodeableConcept: snomed('185368000', 'Referred by optician'),
};

/** FHIR allows Markdown here, but escaping for it would put backslashes into acuities such as "<6/60". */
const note = (label: string, text: string | null): Annotation | null => (text ? { text: `${label}: ${text}` } : null);

export function serviceRequest(
  { id, details, ending }: SubmittedReferral,
  attachments: Attachment[],
  base: string,
): ServiceRequest {
  const clinic = clinicOf(details);
  const reasons = [details.reasonForReferral, ...(details.clinicalTerms ?? [])];
  return {
    resourceType: 'ServiceRequest',
    id: idOf(id, 'request'),
    meta: ukCore('ServiceRequest', ending.at),
    extension: details.referrer.registrantType === 'GOCRegistrant' ? [FROM_OPTICIAN] : undefined,
    identifier: [{ system: 'urn:ietf:rfc:3986', value: `urn:uuid:${id}` }],
    status: 'active',
    intent: 'order',
    category: listed(clinic && clinicType(base, clinic)),
    priority: details.urgent ? URGENCIES[details.urgent].fhir : undefined,
    code: clinic === 'orthopticOnly' ? TO_ORTHOPTIST : TO_OPHTHALMOLOGIST,
    subject: referenceTo(id, 'patient', formatName(details.patient?.name)),
    authoredOn: ending.at,
    requester: referenceTo(id, 'referrerRole', formatName(details.referrer.name)),
    performer: [{ reference: `HealthcareService/${ending.service.id}`, display: ending.service.name }],
    reasonCode: reasons.flatMap((text) => (text ? [{ text }] : [])),
    supportingInfo: [
      referenceTo(id, 'letter', 'Referral letter'),
      ...attachments.map((each) => ({
        reference: `DocumentReference/${attachmentId(each)}`,
        display: attachmentTitle(each),
      })),
    ],
    note: listed(
      note('Telephoned', ending.emergencyContact),
      note('Other information', details.additionalInformation),
      note('GP action', details.GPAction && GP_ACTIONS[details.GPAction].label),
      note('Consent', CONSENT_GIVERS[ending.consentGivenBy].label),
      ...triageSection(details).rows.map(({ label, text }) => note(label, text)),
    ),
  };
}
