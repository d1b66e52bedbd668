import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nhsNumberFault } from '../../src/clinical/nhs-number';
import { fakeBars, PRIVATE_KEY } from './bars';
import { answer, type Behaviour, type Received, useReceivers } from './receiver';

export const pdsOutcome = (code: string) => ({
  resourceType: 'OperationOutcome',
  issue: [{ details: { coding: [{ system: 'https://fhir.nhs.uk/R4/CodeSystem/Spine-ErrorOrWarningCode', code }] } }],
});

export const searchSet = (...records: object[]) => ({
  resourceType: 'Bundle',
  type: 'searchset',
  total: records.length,
  entry: records.length > 0 ? records.map((resource) => ({ resource })) : undefined,
});

export const labelled = (code: string) => ({ meta: { security: [{ code }] } });

export const died = (notice: string) => ({
  deceasedDateTime: '2024-02-29T00:00:00+00:00',
  extension: [
    { extension: [{ url: 'deathNotificationStatus', valueCodeableConcept: { coding: [{ code: notice }] } }] },
  ],
});

let lastNumber = 9_990_100_000;
export function newNumber() {
  while (nhsNumberFault(String(++lastNumber)));
  return String(lastNumber);
}

/** A fictional person whom no other test has: what a PMS would post, and their record in PDS. */
export function newPerson(recordChanges = {}) {
  const [number, family] = [newNumber(), `Fictional-${randomUUID().slice(0, 8)}`];
  return {
    number,
    family,
    posted: { 'patient.NHSNumber': number, 'patient.name.family': family },
    unnumbered: { 'patient.NHSNumber': null, 'patient.name.family': family },
    record: {
      resourceType: 'Patient',
      id: number,
      ...labelled('U'),
      name: [{ use: 'usual', family: family.toUpperCase(), given: ['Sian', 'Secretname'] }],
      birthDate: '1948-12-01',
      address: [{ line: ['9 Secret Street'], postalCode: 'ZZ99 9SS' }],
      generalPractitioner: [{ identifier: { value: 'ZZGP01' } }],
      ...recordChanges,
    },
  };
}

const keyOf = ({ url }: Received) => {
  const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
  return searchParams.get('family') ?? pathname.split('/')[2];
};

/** PDS and its token server on loopback, for the enclosing tests. The token server is the one that checks BaRS's JWTs. */
export function usePds() {
  const [receiver, tokens, folder] = [useReceivers(), fakeBars(), mkdtempSync(join(tmpdir(), 'eers-pds-'))];
  const scripts = new Map<string, Behaviour[]>();
  const pds = {
    settings: {} as Record<string, string>,
    received: [] as Received[],
    revokeTokens: () => tokens.tokens.clear(),
    /** Answers about this number or family name in each of these ways in turn, and then goes on in the last. */
    on: (key: string, ...script: Behaviour[]) => scripts.set(key, script),
    add({ number, family, record }: ReturnType<typeof newPerson>) {
      pds.on(number, answer(200, record));
      pds.on(family, answer(200, searchSet(record)));
    },
    /** Keeps back the answer about this number or family name, until the function that it returns is called. */
    hold(key: string, then: Behaviour) {
      let release: (value?: unknown) => void;
      const released = new Promise((resolve) => (release = resolve));
      pds.on(key, (response, request) => released.then(() => then(response, request)));
      return release;
    },
    requests: (key?: string) => pds.received.filter((each) => each.url !== '/token' && (!key || keyOf(each) === key)),
  };

  beforeAll(async () => {
    const { url, requests } = await receiver((response, request) => {
      if (request.url === '/token') return tokens.behave(response, request);
      if (!tokens.tokens.has(request.headers.authorization))
        return answer(401, pdsOutcome('ACCESS_DENIED'))(response, request);
      const unknown = request.url.includes('?')
        ? answer(200, searchSet())
        : answer(404, pdsOutcome('RESOURCE_NOT_FOUND'));
      const script = scripts.get(keyOf(request)) ?? [unknown];
      return (script.length > 1 ? script.shift() : script[0])(response, request);
    });
    writeFileSync(join(folder, 'key.pem'), PRIVATE_KEY);
    pds.received = requests;
    Object.assign(pds.settings, {
      EERS_PDS_URL: url,
      EERS_PDS_TOKEN_URL: `${url}/token`,
      EERS_PDS_API_KEY: 'our-app',
      EERS_PDS_KID: 'test-1',
      EERS_PDS_KEY_FILE: join(folder, 'key.pem'),
    });
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  return pds;
}
