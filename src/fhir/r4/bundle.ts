import type { Bundle } from 'fhir/r4';
import type { Service } from '../../directory/service.entity';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { clinicians } from './clinicians';
import { letterBinary, letterReference } from './letter';
import { patient } from './patient';
import { healthcareService, providerOrganization } from './service';
import { serviceRequest } from './service-request';

/** The whole referral, with everything that it refers to. `base` is the URL of the FHIR API. */
export function referralBundle(referral: SubmittedReferral, service: Service, pdf: Buffer, base: string): Bundle {
  const resources = [
    serviceRequest(referral, base),
    patient(referral),
    ...clinicians(referral),
    healthcareService(service, base),
    providerOrganization(service.odsCode),
    letterReference(referral, pdf, base),
    letterBinary(referral, pdf),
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
