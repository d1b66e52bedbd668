import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Eers, useEers } from '../support/eers';
import { ROOT } from '../support/process';
import { pushesOf } from '../support/pushes';
import { accept, answer, useReceivers } from '../support/receiver';
import { newStorage, onPostgres } from '../support/storage';

const receiver = useReceivers();
const WILL_WAIT = /will wait until its credentials are set again/;
const WAITING = /^Waiting for credentials/;

describe('a service’s credentials', () => {
  const eers = useEers();
  const { refer, authorise, attempted, becomes } = pushesOf(eers);
  const update = (serviceID: string, url: string) => eers.cli('services', 'update', serviceID, '--endpoint', url);

  test.each([
    ['a flag', update],
    [
      'an import',
      (id: string, url: string) => eers.import('services', `id,name,ods,endpoint\n${id},U,ZZHOSP,${url}\n`),
    ],
    ['clearing it first', (id: string, url: string) => update(id, '').then(() => update(id, url))],
  ])('do not follow its endpoint to a new origin, by %s', async (_, move) => {
    const serviceID = await eers.serviceAt((await receiver(accept)).url);
    await authorise(serviceID, 'old-secret', '--header', 'X-API-Key');
    const moved = await receiver(accept);
    expect(await move(serviceID, moved.url)).toMatchObject({ code: 0, stdout: expect.stringMatching(WILL_WAIT) });
    const { id } = await refer(serviceID);
    expect([await attempted(id), moved.requests]).toEqual([expect.stringMatching(WAITING), []]);

    // As if it had been waiting for hours.
    await eers.backdate('deliveries', 'due_at', id, -60);
    expect((await authorise(serviceID, 'new-secret', '--header', 'X-API-Key')).stdout).not.toMatch(WILL_WAIT);
    await becomes(id, 'delivered');
    expect(moved.requests.map(({ headers }) => headers['x-api-key'])).toEqual(['new-secret']);
  });

  test('do not send a token that they obtained to a new origin', async () => {
    const serviceID = await eers.serviceAt((await receiver(accept)).url);
    const [tokens, moved] = [await receiver(answer(200, { access_token: 'kept' })), await receiver(accept)];
    await authorise(serviceID, 'secret', '--token-url', tokens.url, '--client-id', 'eers');
    await becomes((await refer(serviceID)).id, 'delivered');
    await update(serviceID, moved.url);
    const { id } = await refer(serviceID);
    expect(await attempted(id)).toMatch(WAITING);
    expect((await eers.cli('services', 'list')).stderr).toMatch(WILL_WAIT);

    await authorise(serviceID, '', '--none');
    await becomes(id, 'delivered');
    expect(moved.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test('belong to its first endpoint if it had none, and to any path there', async () => {
    const [serviceID, hospital] = [await eers.service({}), await receiver(accept)];
    await authorise(serviceID, 'secret', '--header', 'X-API-Key');
    for (const path of ['/r4', '/fhir'])
      expect((await update(serviceID, hospital.url + path)).stdout).not.toMatch(WILL_WAIT);
    expect((await update(serviceID, (await receiver(accept)).url)).stdout).toMatch(WILL_WAIT);
    expect((await update(serviceID, hospital.url)).stdout).not.toMatch(WILL_WAIT);
    await becomes((await refer(serviceID)).id, 'delivered');
    expect(hospital.requests[0].headers['x-api-key']).toBe('secret');
  });
});

describe('after an upgrade from format 3', () => {
  let eers: Eers;
  afterEach(() => eers.tearDown());

  async function upgraded(...statements: string[]) {
    eers = new Eers();
    const storage = await newStorage();
    const dump = `test/fixtures/format-3.${onPostgres ? 'postgres' : 'sqlite'}.sql`;
    for (const sql of [readFileSync(join(ROOT, dump), 'utf8'), ...statements]) await storage.direct(sql);
    await eers.prepare({ EERS_SECRET_KEY: 'the fixtures’ key, which guards nothing' }, storage);
    return pushesOf(eers);
  }
  const moveTo = ({ url }) => eers.cli('services', 'update', 'old-unit', '--endpoint', url);

  test('a stored secret still goes to its endpoint, and to no other', async () => {
    const [hospital, moved] = [await receiver(accept), await receiver(accept)];
    const { refer, becomes, attempted } = await upgraded(
      `UPDATE services SET endpoint = '${hospital.url}/fhir' WHERE id = 'old-unit'`,
    );
    await eers.start();
    await becomes((await refer('old-unit')).id, 'delivered');
    expect(hospital.requests[0].headers['x-api-key']).toBe('not-a-real-secret');

    expect((await moveTo(moved)).stdout).toMatch(WILL_WAIT);
    expect([await attempted((await refer('old-unit')).id), moved.requests]).toEqual([
      expect.stringMatching(WAITING),
      [],
    ]);
  });

  test('a stored secret whose endpoint had been cleared must be set again', async () => {
    await upgraded();
    expect((await moveTo(await receiver(accept))).stdout).toMatch(WILL_WAIT);
  });

  test.each([
    [false, `'The connection failed (ECONNREFUSED)'`],
    [false, `'HTTP 503 from the token server'`],
    [true, `'HTTP 503'`],
    [true, 'NULL'],
  ])('a waiting push may have arrived (%s) after %s, and waits no longer than the cap', async (expected, result) => {
    await upgraded(
      `UPDATE deliveries SET state = 'waiting', due_at = '2999-01-01T00:00:00.000Z' WHERE channel = 'hospital'`,
      `UPDATE attempts SET result = ${result}`,
    );
    const [{ sent_at, due_at }] = await eers.sql(`SELECT * FROM deliveries WHERE channel = 'hospital'`);
    expect(sent_at !== null).toBe(expected);
    expect(Date.parse(due_at) - Date.now()).toBeLessThanOrEqual(5 * 60_000);
  });
});
