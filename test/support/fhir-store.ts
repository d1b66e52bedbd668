import { getStatus, indexSearchParameter, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';
import { answer, type Behaviour, type Received, reset } from './receiver';

for (const file of ['profiles-types', 'profiles-resources'])
  indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
// The standard gives one expression for thirty types, and Medplum parses it for every stored resource. Each gets its own part.
for (const { resource: parameter } of readJson('fhir/r4/search-parameters.json').entry) {
  for (const type of parameter.base) {
    const own = parameter.expression?.split(' | ').filter((part) => part.startsWith(`${type}.`));
    indexSearchParameter({ ...parameter, base: [type], expression: own?.join(' | ') || parameter.expression });
  }
}

const router = new FhirRouter();

/** A hospital's FHIR server, by Medplum: it decides for itself what our Bundles mean. */
export function fhirStore() {
  const repository = new MemoryRepository();
  const apply = ({ body }: Received) =>
    router.handleRequest(
      { method: 'POST', url: '/', pathname: '', params: {}, query: {}, body: JSON.parse(body) },
      repository,
    );
  const store: Behaviour = async (response, request) => {
    const [outcome, result] = await apply(request);
    answer(getStatus(outcome), result ?? outcome)(response, request);
  };
  const storeAndDropReply: Behaviour = async (response, request) => {
    await apply(request);
    reset(response, request);
  };
  const all = (resourceType) => repository.searchResources({ resourceType, count: 10_000 });
  return { repository, store, storeAndDropReply, all };
}
