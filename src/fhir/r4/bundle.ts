import { createHash } from 'node:crypto';
import type { Bundle, BundleEntry, FhirResource } from 'fhir/r4';
import { binaryOf, letterReference } from './documents';
import { taskAt } from './progress';
import { everythingIn, pathTo } from './projection';
import type { Source } from './source';

export const entryOf = (resource: FhirResource, base: string): BundleEntry => ({
  fullUrl: `${base}/${pathTo(resource)}`,
  resource,
});

export const etagOf = ({ meta }: FhirResource): string => `W/"${meta?.versionId ?? ''}"`;

/** The whole referral as it now stands. Of the documents' bytes, it holds only the letter's. */
export function referralBundle(source: Source, letter: Buffer): Bundle {
  const resources = [
    ...everythingIn(source),
    { ...binaryOf(letterReference(source)), data: letter.toString('base64') },
  ];
  const versions = resources.map((resource) => pathTo(resource) + etagOf(resource)).join();
  const lastUpdated = resources
    .flatMap(({ meta }) => meta?.lastUpdated ?? [])
    .sort()
    .at(-1);
  return {
    resourceType: 'Bundle',
    id: source.referral.id,
    meta: { versionId: createHash('sha256').update(versions).digest('hex').slice(0, 16), lastUpdated },
    type: 'collection',
    timestamp: source.referral.ending.at,
    entry: resources.map((resource) => entryOf(resource, source.base)),
  };
}

/** Newest first. */
export const taskHistory = (source: Source): Bundle => ({
  resourceType: 'Bundle',
  type: 'history',
  total: source.steps.length,
  entry: source.steps.toReversed().map((step) => {
    const task = taskAt(source, step);
    const isFirst = step.number === 1;
    return {
      ...entryOf(task, source.base),
      request: isFirst ? { method: 'POST', url: 'Task' } : { method: 'PUT', url: pathTo(task) },
      response: { status: isFirst ? '201' : '200', etag: etagOf(task), lastModified: step.at },
    };
  }),
});
