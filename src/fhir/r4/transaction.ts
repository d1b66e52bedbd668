import type { Bundle, BundleEntry, FhirResource, Identifier, Reference } from 'fhir/r4';
import { v5 as uuidFrom } from 'uuid';
import { odsIdentifier, URI } from './elements';
import { fullUrlOf, withReferences } from './outward';
import { everythingIn, pathTo } from './projection';
import { serviceIdSystem } from './service';
import type { Source } from './source';

/** The referral for another server to store, in a form that is safe to send any number of times. */

/** The same at every attempt, whatever our own address is by then. The request's is the referral's ID. */
const urnOf = (resource: FhirResource, referralId: string): string =>
  `urn:uuid:${resource.resourceType === 'ServiceRequest' ? referralId : uuidFrom(pathTo(resource), referralId)}`;

/** Marks the resource with its URN, and gives the search that finds it by that. Provenance has no identifier. */
function marked(resource: FhirResource, urn: string): { resource: object; search: string } {
  if (resource.resourceType === 'Provenance') {
    return {
      resource: { ...resource, meta: { ...resource.meta, tag: [{ system: URI, code: urn }] } },
      search: `_tag=${URI}|${urn}`,
    };
  }
  const others = ((resource as { identifier?: Identifier[] }).identifier ?? []).filter(({ value }) => value !== urn);
  return {
    resource: { ...resource, identifier: [...others, { system: URI, value: urn }] },
    search: `identifier=${URI}|${urn}`,
  };
}

/**
 * Each entry is a conditional create, so a repeat adds nothing and undoes none of the receiver's own changes. A withdrawal
 * updates the request and the Task, and still carries the rest in case the first push never arrived. The service and its
 * provider go by identifier alone: two referrals sent at once could each create them.
 */
export function transactionBundle(source: Source, files: Map<string, Buffer>, isWithdrawal: boolean): Bundle {
  const { referral, progress, base } = source;
  const shared: Record<string, Identifier | undefined> = {
    [`HealthcareService/${progress.serviceId}`]: { system: serviceIdSystem(base), value: progress.serviceId },
    [`Organization/${progress.providerOdsCode}`]: odsIdentifier(progress.providerOdsCode),
  };
  const resources = everythingIn({ ...source, appointments: [], replies: [] }).filter((each) => !shared[pathTo(each)]);
  const urns = new Map(resources.map((each) => [pathTo(each), fullUrlOf(each, referral.id)]));

  const outward = ({ reference = '', ...rest }: Reference): Reference => {
    const identifier = shared[reference] ?? rest.identifier;
    if (identifier) return { ...rest, identifier };
    return { ...rest, reference: urns.get(reference) ?? `${base}/${reference}` };
  };

  const entry = resources.map((held): BundleEntry => {
    const { resourceType: type, meta } = held;
    const copy = withReferences(
      { ...held, id: undefined, meta: { profile: meta?.profile, source: `${base}/${pathTo(held)}` } },
      outward,
    ) as FhirResource;
    const attachment = copy.resourceType === 'DocumentReference' ? copy.content[0]?.attachment : undefined;
    if (attachment) attachment.data = files.get(held.id ?? '')?.toString('base64');

    const { resource, search } = marked(copy, urnOf(held, referral.id));
    const isUpdate = isWithdrawal && (type === 'ServiceRequest' || type === 'Task');
    return {
      fullUrl: fullUrlOf(held, referral.id),
      resource: resource as FhirResource,
      request: isUpdate
        ? { method: 'PUT', url: `${type}?${search.replace('|', '%7C')}` }
        : { method: 'POST', url: type, ifNoneExist: search },
    };
  });
  return { resourceType: 'Bundle', type: 'transaction', entry };
}
