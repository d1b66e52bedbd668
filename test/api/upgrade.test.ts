import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Eers } from '../support/eers';
import { schemaErrors } from '../support/openapi';
import { ROOT } from '../support/process';
import { newStorage, onPostgres } from '../support/storage';

// Each is the dump of a database that a release wrote, with an open, a submitted and a closed referral.
const FIXTURES = join(ROOT, 'test/fixtures');
const DUMPS = readdirSync(FIXTURES).filter((name) => name.endsWith(onPostgres ? '.postgres.sql' : '.sqlite.sql'));

describe.each(DUMPS)('%s', (dump) => {
  const eers = new Eers();
  const before = {};
  const referral = (status: string) => before['referrals'].find((row) => row.status === status);

  beforeAll(async () => {
    const storage = await newStorage();
    await storage.direct(readFileSync(join(FIXTURES, dump), 'utf8'));
    await storage.direct(
      `UPDATE referrals SET details = replace(details, 'notUrgent', 'urgent') WHERE status = 'incomplete'`,
    );
    for (const table of ['api_keys', 'clients', 'letters', 'receipts', 'referral_links', 'referrals', 'services']) {
      before[table] = await storage.direct(`SELECT * FROM ${table}`);
    }
    await eers.setUp({}, storage);
  });
  afterAll(() => eers.tearDown());

  test('keeps every stored value', async () => {
    const parsed = (row) => ({
      ...row,
      ...(row.details && { details: JSON.parse(row.details), ending: JSON.parse(row.ending) }),
    });
    for (const [table, rows] of Object.entries<object[]>(before)) {
      const now = (await eers.sql(`SELECT * FROM ${table}`)).map(parsed);
      for (const row of rows.map(parsed)) {
        const key = Object.keys(row)[0];
        expect(now.find((each) => each[key] === row[key])).toMatchObject(row);
      }
    }
  });

  test('serves each referral in today’s shape, on the API and on its page', async () => {
    for (const { id, status } of before['referrals']) {
      const record = await eers.record(id);
      expect(record).toMatchObject({ referralStatus: status, referral: { triage: null, patientNeeds: null } });
      expect(schemaErrors('ReferralResponse', record)).toEqual([]);
      const { text } = await eers.open((await eers.post(`/referral/${id}/link`, '')).body.referralURL);
      expect(text).not.toMatch(/undefined|null/);
    }
    const { id } = referral('submitted');
    await eers.fhir(`Bundle/${id}`).expect(200);
    const { body } = await eers.fhir('ServiceRequest?patient.identifier=9990000018&_revinclude=Task:focus');
    expect(body.entry.map(({ resource }) => resource)).toMatchObject([
      { id, authoredOn: JSON.parse(referral('submitted').ending).at },
      { status: 'requested' },
    ]);
    for (const query of ['Patient?name=testpatient', 'Observation?code=79892-6', 'DocumentReference?category=letter'])
      expect((await eers.fhir(query)).body.total).toBe(1);
    expect((await eers.letter(id)).equals(before['letters'][0].pdf)).toBe(true);
  });

  test('lets the open referral be finished, and finds it from a new one', async () => {
    const { id, details } = referral('incomplete');
    await eers.backdate('referrals', 'created_at', id, 5 * 60);
    expect(JSON.parse((await eers.cli('referrals', 'overdue', '--json')).stdout)[0]).toMatchObject({
      referralID: id,
      urgency: 'urgent',
    });
    const page = await eers.open((await eers.post(`/referral/${id}/link`, '')).body.referralURL);
    await page.post('/change/eye', { 'refraction.unspecified': 'right' }).expect(303);
    await eers.submit(id, { serviceID: 'old-unit', consent: { givenBy: 'patient' } }).expect(200);

    await eers.backdate('referrals', 'updated_at', id, 91 * 24 * 60);
    await eers.backdate('referrals', 'updated_at', referral('submitted').id, 0);
    const again = await eers.open((await eers.post('/referrals', details).expect(201)).body.referralURL);
    expect(again.text).toContain('One was sent to Old Example Unit');
  });
});
