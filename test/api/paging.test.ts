import { TO_EYE_UNIT, useEers } from '../support/eers';
import { hospitalOf } from '../support/fhir';

const eers = useEers();
const hospital = hospitalOf(eers);
const sent: string[] = [];
let bothKey: string;

async function submit(n: number) {
  const changes = { urgent: n % 3 ? 'notUrgent' : 'urgent', referTo: { adultClinic: 'glaucoma' } };
  sent.push(await eers.submitted(changes, { ...TO_EYE_UNIT, serviceID: n % 2 ? 'eye-unit' : 'glaucoma-only' }));
}

async function everyPage(query: string, between = async () => undefined, key = bothKey) {
  const found = [];
  for (let url = `${eers.url}/fhir/R4/${query}`; url;) {
    const page = await (await fetch(url, { headers: { 'api-key': key } })).json();
    found.push(...(page.entry ?? []).map(({ resource }) => resource));
    url = page.link.find(({ relation }) => relation === 'next')?.url;
    await between();
  }
  return found;
}

beforeAll(async () => {
  bothKey = await eers.newKey('both', { role: 'provider', odsCodes: ['ZZELSE', 'ZZHOSP'] });
  for (let n = 0; n < 12; n++) await submit(n);
  // Referrals stored before the commit clock existed may share an instant.
  await eers.sql(`UPDATE progress SET released_at = '2026-01-01T00:00:00.000Z' WHERE urgency_rank = 0`);
});

test.each([
  'ServiceRequest?',
  'ServiceRequest?_sort=-authored',
  'ServiceRequest?_sort=-priority',
  'Task?_sort=priority,-_id',
  'Task?status=requested,received&_sort=-priority',
  'Patient?name=fic&_sort=birthdate',
  'DocumentReference?_sort=-date',
])('%s never repeats or skips, with tied keys and while referrals arrive', async (query) => {
  const before = (await everyPage(`${query}&_count=200`)).map(({ id }) => id);
  expect(before).toHaveLength(sent.length);
  let arrivals = 0;
  const paged = (
    await everyPage(`${query}&_count=5`, async () => {
      if (arrivals < 2) await submit(arrivals++);
    })
  ).map(({ id }) => id);
  expect(paged.filter((id) => before.includes(id))).toEqual(before);
  expect(new Set(paged).size).toBe(paged.length);
});

test('a cursor serves only its own order, and shows no one else’s referrals', async () => {
  const { body } = await eers.fhir('ServiceRequest?_count=1', bothKey);
  const cursor = new URL(body.link[1].url).searchParams.get('_cursor');
  await eers.fhir(`ServiceRequest?_sort=-authored&_cursor=${cursor}`, bothKey).expect(400);
  expect((await eers.fhir(`ServiceRequest?_cursor=${cursor}`).expect(200)).text).not.toContain('glaucoma-only');
});

test('a hospital that polls by _lastUpdated misses no referral and no change, however they race', async () => {
  const seen = new Map();
  let mark = '2000-01-01T00:00:00Z';
  const poll = async () => {
    for (const { id, status, meta } of await everyPage(
      `Task?_lastUpdated=gt${mark}&_count=3`,
      undefined,
      eers.hospitalKey,
    )) {
      seen.set(id, status);
      mark = meta.lastUpdated;
    }
  };
  await poll();

  // A long letter is slow to draw, so these finish in another order than they start.
  const work = Array.from({ length: 12 }, async (_, n) => {
    const id = await eers.submitted({ additionalInformation: 'word '.repeat(n % 4 ? 1 : 3000) });
    sent.push(id);
    await hospital.move(id, 'received');
    return id;
  });
  let isDone = false;
  const all = Promise.all(work).finally(() => (isDone = true));
  while (!isDone) await poll();
  await poll();
  expect((await all).map((id) => seen.get(`${id}-task`))).toEqual(Array(12).fill('received'));
});
