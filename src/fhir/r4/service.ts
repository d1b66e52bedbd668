import type { HealthcareService, Organization } from 'fhir/r4';
import type { Service } from '../../directory/service.entity';
import { clinicType } from './clinic-types';
import { contactPoint, listed, odsIdentifier, ukCore } from './elements';

/** These come from the directory, so every referral to a service refers to the same two. */

export const healthcareService = (
  { id, name, odsCode, clinics, telephone, active, updatedAt }: Service,
  base: string,
): HealthcareService => ({
  resourceType: 'HealthcareService',
  id,
  meta: ukCore('HealthcareService', updatedAt),
  active,
  providedBy: { reference: `Organization/${odsCode}` },
  type: listed(...clinics.map((clinic) => clinicType(base, clinic))),
  name,
  telecom: listed(contactPoint('phone', telephone)),
});

/** The directory holds a provider's code, and not its name. */
export const providerOrganization = (odsCode: string): Organization => ({
  resourceType: 'Organization',
  id: odsCode,
  meta: ukCore('Organization'),
  identifier: [odsIdentifier(odsCode)],
});
