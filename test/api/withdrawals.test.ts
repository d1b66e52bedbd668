import { TO_EYE_UNIT, useEers } from '../support/eers';
import { appointmentFor, hospitalOf, keepForValidator } from '../support/fhir';
import { FILES } from '../support/files';

const eers = useEers();
const hospital = hospitalOf(eers);
const TO_OTHER = { ...TO_EYE_UNIT, serviceID: 'glaucoma-only' };
const request = async (id: string, key?: string) => (await eers.fhir(`ServiceRequest/${id}`, key).expect(200)).body;

async function sent() {
  const { id, link } = await eers.create({ referTo: { adultClinic: 'glaucoma' } });
  await eers.attach(id, FILES['image/png']);
  const page = await eers.open(link);
  await eers.submit(id).expect(200);
  return { id, page };
}

async function rejected() {
  const { id, page } = await sent();
  await hospital.move(id, 'rejected', { statusReason: { text: '<i>No capacity</i>' } });
  const copy = async () => (await page.post('/elsewhere').expect(303)).headers.location.split('/').at(-1);
  return { id, page, copy };
}

const pageOf = async (id: string) => eers.open((await eers.post(`/referral/${id}/link`, '')).body.referralURL);

describe('a withdrawal', () => {
  test('needs a reason, revokes the request, and blocks all but the provider’s closing updates', async () => {
    const { id, page } = await sent();
    const booked = (await hospital.create(appointmentFor(id))).body;
    const stale = await hospital.task(id);
    await page.post('/withdraw', { reason: ' ' }).expect(422, /Enter why.*Telephone them too/s);
    for (const reason of ['Seen privately', 'Seen privately']) await page.post('/withdraw', { reason }).expect(303);
    await page.post('/withdraw', { reason: 'Moved away' }).expect(422, /already been withdrawn.*Moved away/s);

    const task = await hospital.task(id);
    expect([(await request(id)).status, task.status, task.statusReason]).toEqual([
      'revoked',
      'cancelled',
      { text: 'Seen privately' },
    ]);
    expect(await eers.record(id)).toMatchObject({ referralStatus: 'submitted', progress: 'withdrawn' });
    await page.get().expect(/Referral withdrawn.*An appointment is still booked/s);
    keepForValidator('withdrawn', (await eers.fhir(`Bundle/${id}`)).body);

    await hospital.put({ ...stale, status: 'accepted' }).expect(412);
    await hospital.put({ ...task, status: 'accepted' }).expect(422);
    await hospital.create(appointmentFor(id, { description: 'Another' })).expect(422);
    await hospital.put({ ...booked, status: 'cancelled' }).expect(200);
    await eers.submit(id).expect(409);
  });

  test('is refused for a completed referral and for an open one', async () => {
    const { id, page } = await sent();
    await hospital.move(id, 'accepted');
    await hospital.move(id, 'completed', { note: [{ text: 'Discharged' }] });
    await page.post('/withdraw', { reason: 'Too late' }).expect(422, /has completed this referral.*Too late/s);
    expect((await request(id)).status).toBe('completed');
    await (await eers.open((await eers.create()).link)).post('/withdraw', { reason: 'Too soon' }).expect(404);
  });
});

describe('sending elsewhere', () => {
  test('makes one copy, files and all, which replaces the old once it is sent', async () => {
    const { id, copy } = await rejected();
    const [newId, again] = await Promise.all([copy(), copy()]);
    expect(again).toBe(newId);
    const old = await eers.record(id);
    expect(old).toMatchObject({ progress: 'rejected', replacedBy: newId });
    expect(await eers.record(newId)).toMatchObject({
      referralStatus: 'incomplete',
      replaces: id,
      referral: old.referral,
      timeline: [],
    });
    expect((await request(id)).status).toBe('active');

    const { text } = await pageOf(newId);
    expect(text).toContain('&lt;i&gt;No capacity');
    expect(text).not.toContain('value="eye-unit"');
    await eers.submit(newId).expect(422, /has not been tried/);
    await eers.submit(newId, TO_OTHER).expect(200);

    const next = await eers.newKey('next', { role: 'provider', odsCodes: ['ZZELSE'] });
    const { replaces, supportingInfo } = await request(newId, next);
    expect(replaces[0].reference).toBe(`${eers.url}/fhir/R4/ServiceRequest/${id}`);
    await eers
      .fhir(supportingInfo[1].reference.replace('DocumentReference', 'Binary'), next)
      .responseType('blob')
      .expect(200, FILES['image/png']);
    expect([(await request(id)).status, (await hospital.task(id)).status]).toEqual(['revoked', 'rejected']);
    expect((await eers.record(id)).timeline.at(-1).event).toBe('replaced');
    keepForValidator('replacement', (await eers.fhir(`Bundle/${newId}`, next)).body);

    // Neither provider sees the other's referral, nor does the first learn where the patient went.
    expect((await eers.fhir(`ServiceRequest?_id=${newId}&_include:iterate=*`, next)).text).not.toContain(`${id}-`);
    await eers.fhir(`ServiceRequest/${id}`, next).expect(404);
    expect((await eers.fhir(`Bundle/${id}`)).text).not.toContain(newId);
  });

  test('is no duplicate of the rejected one, and leaves its files alone', async () => {
    const { id, link } = await eers.create({ 'referrer.practice.ODSCode': 'ZZOWN' });
    const { attachmentID } = (await eers.attach(id, FILES['image/png'])).body;
    await eers.submit(id).expect(200);
    await hospital.move(id, 'rejected', { note: [{ text: 'Wrong photograph' }] });
    await (await eers.open(link)).post('/elsewhere').expect(303);

    const page = await pageOf((await eers.record(id)).replacedBy);
    expect(page.text).not.toContain('duplicate');
    await page.post(`${page.text.match(/\/attachments\/\w+/)[0]}/remove`).expect(303);
    await eers.get(`/referral/${id}/attachments/${attachmentID}`).responseType('blob').expect(200, FILES['image/png']);
  });

  test('can be started afresh if the copy was closed', async () => {
    const { id, copy } = await rejected();
    const first = await copy();
    const page = await pageOf(first);
    await page.post('/close', { reason: 'Slip' }).expect(303);
    expect((await eers.record(id)).replacedBy).toBeNull();
    expect(await copy()).not.toBe(first);
  });

  test('is not for a referral that is on its way', async () => {
    const { id, page } = await sent();
    await page.post('/elsewhere').expect(422, /Only a rejected or undelivered referral/);
    expect((await eers.record(id)).replacedBy).toBeNull();
  });
});
