import { getStatus, indexSearchParameter, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, type HttpMethod, MemoryRepository } from '@medplum/fhir-router';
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

/** Like Medplum's own server, it refuses a PUT to an ID that it did not give. */
class Repository extends MemoryRepository {
  override async updateResource(resource, options?) {
    await this.readResource(resource.resourceType, resource.id);
    return super.updateResource(resource, options);
  }
}

/** A hospital's FHIR server, by Medplum: it decides for itself what our Bundles mean. Its base is `/` or `/fhir`. */
export function fhirStore(config = { transactions: false }) {
  const repository = new Repository();
  const apply = ({ method, url, body }: Received) =>
    router.handleRequest(
      {
        method: method as HttpMethod,
        url: url.replace(/^\/fhir/, ''),
        pathname: '',
        params: {},
        query: {},
        body: body && JSON.parse(body),
        config,
      },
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
  return { repository, apply, store, storeAndDropReply, all };
}
