import type { Bundle } from 'fhir/r4';
import type { Service } from '../../directory/service.entity';
import type { Attachment } from '../../documents/attachment.entity';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { clinicians } from './clinicians';
import { attachmentReference, letterBinary, letterReference } from './documents';
import { patient } from './patient';
import { healthcareService, providerOrganization } from './service';
import { serviceRequest } from './service-request';

export interface Enclosures {
  service: Service;
  letter: Buffer;
  attachments: Attachment[];
}

/** The whole referral, with all that it refers to but its attachments' bytes. `base` is the URL of the FHIR API. */
export function referralBundle(
  referral: SubmittedReferral,
  { service, letter, attachments }: Enclosures,
  base: string,
): Bundle {
  // The service may since have passed to another organisation, and the referral did not go with it.
  const { odsCode } = referral.ending.service;
  const resources = [
    serviceRequest(referral, attachments, base),
    patient(referral),
    ...clinicians(referral),
    healthcareService({ ...service, odsCode }, base),
    providerOrganization(odsCode),
    letterReference(referral, letter, base),
    letterBinary(referral, letter),
    ...attachments.map((attachment) => attachmentReference(referral, attachment, base)),
  ];
  return {
    resourceType: 'Bundle',
    id: referral.id,
    type: 'collection',
    timestamp: referral.ending.at,
    entry: resources.map((resource) => ({
      fullUrl: `${base}/${resource.resourceType}/${resource.id ?? ''}`,
      resource,
    })),
  };
}
