import { TO_EYE_UNIT, useEers } from '../support/eers';
import { attachmentOf, hospitalOf, keepForValidator, letterSaying, replacing } from '../support/fhir';
import { schemaErrors } from '../support/openapi';
import { until } from '../support/process';
import { answer, useReceivers } from '../support/receiver';
import { referral } from '../support/referrals';

const eers = useEers();
const hospital = hospitalOf(eers);
const receiver = useReceivers();

const send = async (id: string, words: string, changes = {}) =>
  (await hospital.create(letterSaying(id, words, changes)).expect(201)).body;
const reread = async ({ id }) => (await eers.fhir(`DocumentReference/${id}`).expect(200)).body;
const lettersOf = async (id: string, query = '') =>
  ((await eers.fhir(`DocumentReference?related=${id}&category=reply${query}`).expect(200)).body.entry ?? []).map(
    ({ resource }) => `${resource.description}: ${resource.status}`,
  );

async function submittedWithPage() {
  const { id, link } = await eers.create();
  await eers.submit(id).expect(200);
  return { id, page: await eers.open(link) };
}

describe('a letter that replaces another', () => {
  test('supersedes it, for the provider, the PMS and the referrer', async () => {
    const { id, page } = await submittedWithPage();
    const wrong = await send(id, 'List RIGHT eye');
    const right = await send(id, 'List LEFT eye', replacing(wrong));

    expect(right).toMatchObject({ status: 'current', ...replacing(wrong) });
    expect(await reread(wrong)).toEqual({
      ...wrong,
      status: 'superseded',
      meta: { ...wrong.meta, versionId: '2', lastUpdated: right.meta.lastUpdated },
    });
    expect(await lettersOf(id, '&status=current')).toEqual(['List LEFT eye: current']);
    expect(await lettersOf(id, `&status=superseded&_lastUpdated=gt${wrong.meta.lastUpdated}`)).toEqual([
      'List RIGHT eye: superseded',
    ]);
    keepForValidator('corrected', (await eers.fhir(`Bundle/${id}`)).body);

    const record = await eers.record(id);
    expect(record.timeline.slice(1)).toMatchObject([
      {
        title: 'Letter from the service (superseded: do not use)',
        reply: { replyID: wrong.id, status: 'superseded', replacedBy: right.id },
      },
      { title: 'Corrected letter from the service', reply: { status: 'current', replaces: [wrong.id] } },
    ]);
    expect(schemaErrors('ReferralResponse', record)).toEqual([]);
    expect((await page.get()).text).toMatch(
      new RegExp(`Do not use the service’s letter[^]*List RIGHT eye[^]*${right.id}">Read the corrected letter`),
    );
  });

  test('may name it by its full URL, by a version, or by the provider’s identifier', async () => {
    const id = await eers.submitted();
    const identifier = { system: 'https://hospital.example.org/letters', value: 'L1' };
    const [first, second] = [await send(id, 'First'), await send(id, 'Second')];
    await send(id, 'Third', { masterIdentifier: identifier });
    await send(id, 'Fourth', { identifier: [{ value: 'L1' }] });
    const targets = [
      { reference: `${eers.url}/fhir/R4/DocumentReference/${first.id}` },
      { reference: `DocumentReference/${second.id}/_history/1` },
      { identifier },
    ];
    await send(id, 'All three', { relatesTo: targets.map((target) => ({ code: 'replaces', target })) });
    expect(await lettersOf(id, '&status=current')).toEqual(['Fourth: current', 'All three: current']);
  });

  test('is stored once, and no retry brings the wrong one back, though a further correction can', async () => {
    const id = await eers.submitted();
    const wrong = await send(id, 'RIGHT');
    const right = await send(id, 'LEFT', replacing(wrong));
    await hospital.create(letterSaying(id, 'LEFT', replacing(wrong))).expect(200, right);
    await hospital.create(letterSaying(id, 'RIGHT')).expect(200, await reread(wrong));
    await send(id, 'RIGHT', replacing(right));
    expect(await lettersOf(id)).toEqual(['RIGHT: superseded', 'LEFT: superseded', 'RIGHT: current']);
  });

  test('is accepted and changes nothing unless it replaces a reply to the same referral', async () => {
    const [id, otherId] = [await eers.submitted(), await eers.submitted()];
    const [own, others] = [await send(id, 'Own'), await send(otherId, 'Another patient’s')];
    const referralLetter = await reread({ id: `${id}-letter` });
    const relations = [
      replacing(others).relatesTo,
      replacing(referralLetter).relatesTo,
      [{ code: 'appends', target: { reference: `DocumentReference/${own.id}` } }],
      [{ code: 'replaces', target: { reference: `https://elsewhere.example.org/DocumentReference/${own.id}` } }],
      [{ code: 'replaces', target: { display: 'The last one' } }, null],
      'nonsense',
    ];
    for (const [index, relatesTo] of relations.entries())
      expect((await send(id, `Letter ${index}`, { relatesTo })).relatesTo).toBeUndefined();
    for (const letter of [own, others, referralLetter]) expect(await reread(letter)).toEqual(letter);
  });
});

describe('a letter that was entered in error', () => {
  test('is marked so for the provider, the PMS and the referrer, for good', async () => {
    const { id, page } = await submittedWithPage();
    const letter = await send(id, 'Discharged');
    const update = { ...letter, status: 'entered-in-error', description: 'Meant for another patient' };
    const races = await Promise.all([hospital.put(update), hospital.put(update)]);
    expect(races.map(({ status }) => status).sort()).toEqual([200, 412]);
    const marked = await reread(letter);
    expect(marked).toMatchObject({ status: 'entered-in-error', meta: { versionId: '2' } });
    keepForValidator('entered-in-error', marked);

    await hospital.put(marked).expect(200, marked);
    await hospital.put({ ...marked, status: 'current' }).expect(422);
    await send(id, 'Listed', replacing(letter));
    expect(await lettersOf(id, '&status=entered-in-error')).toEqual(['Discharged: entered-in-error']);
    expect((await eers.record(id)).timeline.slice(1, 3)).toMatchObject([
      { title: 'Letter from the service (sent in error: do not use)', reply: { status: 'entered-in-error' } },
      { event: 'replyEnteredInError', text: 'Meant for another patient', reply: { replyID: letter.id } },
    ]);
    expect((await page.get()).text).toMatch(/Do not use the service’s letter[^]*Discharged[^]*It was sent in error/);
  });

  test('is not offered as the correction of an earlier one', async () => {
    const { id, page } = await submittedWithPage();
    const second = await send(id, 'Second', replacing(await send(id, 'First')));
    await hospital.put({ ...second, status: 'entered-in-error' }).expect(200);
    expect(await lettersOf(id)).toEqual(['First: superseded', 'Second: entered-in-error']);
    expect((await page.get()).text).not.toContain('Read the corrected letter');
  });

  test('is announced to the PMS', async () => {
    const pms = await receiver(answer(200));
    const { stdout } = await eers.cli('keys', 'create', '--client', 'hooked', '--webhook-origin', pms.url, '--json');
    const { key } = JSON.parse(stdout);
    const sent = referral({ pmsWebhookCallback: `${pms.url}/hook` });
    const { referralID: id } = (await eers.post('/referrals', sent, key).expect(201)).body;
    await eers.post(`/referral/${id}/submit`, TO_EYE_UNIT, key).expect(200);
    await hospital.put({ ...(await send(id, 'Wrong')), status: 'entered-in-error' }).expect(200);

    await until(() => pms.requests.length === 4);
    expect(JSON.parse(pms.requests[3].body).type).toBe('referral.replyEnteredInError');
  });
});

test('any other update of a letter is refused, and says how to correct it', async () => {
  const id = await eers.submitted();
  const [letter, other] = [await send(id, 'RIGHT'), await send(id, 'Other')];
  await hospital.put(letter).expect(200, letter);
  for (const changes of [
    { content: attachmentOf(Buffer.from('LEFT'), 'text/plain') },
    { description: 'LEFT' },
    { docStatus: 'entered-in-error' },
    { status: 'superseded' },
    replacing(other),
  ])
    await hospital.put({ ...letter, ...changes }).expect(422, /create another whose relatesTo/);
  await hospital.put({ ...(await reread({ id: `${id}-letter` })), status: 'entered-in-error' }).expect(405);
  expect(await reread(letter)).toEqual(letter);
});
