import { fieldsOf, TO_EYE_UNIT, useEers } from '../support/eers';
import { BAREST_REFERRAL } from '../support/referrals';

const eers = useEers();
const ANSWERS = { serviceID: 'eye-unit', 'consent.givenBy': 'patient', reason: 'Patient declined' };
const STATUS_AFTER = { submit: 'submitted', print: 'printed', close: 'closednotsubmitted' };

describe('the gate', () => {
  test('lists all that is missing at once', async () => {
    const { referralID } = (await eers.post('/referrals', BAREST_REFERRAL)).body;
    const { body } = await eers.submit(referralID, '').expect(422);
    expect(body.errorCode).toBe('E1004');
    expect(fieldsOf(body.errors)).toEqual([
      ...['patient.name', 'patient.dateOfBirth', 'referrer.name', 'reasonForReferral', 'urgent', 'referTo'],
      ...['serviceID', 'consent.givenBy'],
    ]);
  });

  test.each([
    ['patient.name', { 'patient.name': { prefix: 'Ms', given: 'Siân' } }, {}],
    ['patient.NHSNumber', { 'patient.NHSNumber': '9990000027' }, {}],
    ['patient.NHSNumber', { 'patient.NHSNumber': '9999999999' }, {}],
    ['refraction.unspecified', { refraction: { sphere: 0 } }, {}],
    ['emergencyContact', { urgent: 'emergencyASAP' }, {}],
    ['emergencyContact', { urgent: 'emergency24Hours' }, { emergencyContact: ' ' }],
    ['serviceID', {}, { serviceID: 'glaucoma-only' }],
    ['serviceID', {}, { serviceID: 'nowhere' }],
    ['consent.givenBy', {}, { consent: {} }],
  ])('stops for %s, on the route and on the page (case %#)', async (field, changes, submission) => {
    const { id, link } = await eers.create(changes);
    const sent = { ...TO_EYE_UNIT, emergencyContact: '', ...submission };
    const { errors } = (await eers.submit(id, sent).expect(422)).body;
    expect(fieldsOf(errors)).toEqual([field]);

    const page = await eers.open(link);
    const answers = { serviceID: sent.serviceID, 'consent.givenBy': sent.consent.givenBy ?? '' };
    expect((await page.post('/submit', answers).expect(422)).text).toContain(errors[0].message);
    expect(await eers.status(id)).toBe('incomplete');
  });

  test.each([
    [{ 'patient.NHSNumber': null }, {}],
    [{ 'patient.name': { fullName: 'Mononym' } }, {}],
    [{ urgent: 'urgent' }, { consent: { givenBy: 'bestInterests' } }],
    [{ urgent: 'emergencyASAP' }, { emergencyContact: 'Dr Oncall' }],
    [{ referTo: { adultClinic: 'glaucoma' } }, { serviceID: 'glaucoma-only' }],
  ])('passes %j with %j', async (changes, submission) => {
    const { id } = await eers.create(changes);
    await eers.submit(id, { ...TO_EYE_UNIT, ...submission }).expect(200, { referralStatus: 'submitted' });
    expect(await eers.status(id)).toBe('submitted');
  });

  test('warns of a field that a submission does not take', async () => {
    const { body } = await eers.submit((await eers.create()).id, { ...TO_EYE_UNIT, urgent: 'urgent' }).expect(200);
    expect([body.referralStatus, fieldsOf(body.warnings)]).toEqual(['submitted', ['urgent']]);
  });

  test('refuses consent that it cannot read', async () => {
    const { body } = await eers
      .submit((await eers.create()).id, { ...TO_EYE_UNIT, consent: { givenBy: 'neighbour' } })
      .expect(422);
    expect([body.errorCode, fieldsOf(body.errors)]).toEqual(['E0009', ['consent.givenBy']]);
  });

  test('asks the same of a printed referral, except for a service', async () => {
    const { id, link } = await eers.create();
    const page = await eers.open(link);
    await page.post('/print').expect(422);
    await page.post('/print', { 'consent.givenBy': 'guardian' }).expect(303);
    expect(await eers.status(id)).toBe('printed');
  });

  test('asks only for a reason to close', async () => {
    const { body } = await eers.post('/referrals', BAREST_REFERRAL);
    const page = await eers.open(body.referralURL);
    await page.post('/close', { reason: ' ' }).expect(422);
    await page.post('/close', { reason: 'Made in error' }).expect(303);
    expect(await eers.status(body.referralID)).toBe('closednotsubmitted');
    await page.get('/letter.pdf').expect(404);
  });
});

describe('an ending', () => {
  test.each(Object.keys(STATUS_AFTER))(
    'by %s can be repeated, refuses the others, and freezes the record',
    async (ending) => {
      const { id, link } = await eers.create();
      const page = await eers.open(link);
      await page.post(`/${ending}`, ANSWERS).expect(303);
      const stored = () => eers.sql(`SELECT * FROM referrals WHERE id = '${id}'`);
      const before = await stored();

      for (const again of Object.keys(STATUS_AFTER))
        await page.post(`/${again}`, ANSWERS).expect(again === ending ? 303 : 409);
      await eers.submit(id).expect(ending === 'submit' ? 200 : 409);
      for (const version of ['1', '2']) await page.post('/change/referral', { version, urgent: 'urgent' }).expect(409);
      expect(await stored()).toEqual(before);
      expect(await eers.status(id)).toBe(STATUS_AFTER[ending]);
    },
  );

  test('is not repeated by a submission to another service', async () => {
    const id = await eers.submitted({ referTo: { adultClinic: 'glaucoma' } });
    const { body } = await eers.submit(id, { ...TO_EYE_UNIT, serviceID: 'glaucoma-only' }).expect(409);
    expect(body.errorCode).toBe('E1005');
  });

  test('happens once when like requests race', async () => {
    const { id } = await eers.create();
    await Promise.all(Array.from({ length: 10 }, () => eers.submit(id).expect(200)));
    expect(await eers.sql(`SELECT version FROM referrals WHERE id = '${id}'`)).toEqual([{ version: 2 }]);
  });

  test('has one winner when different endings race, and only the winner is told so', async () => {
    for (const endings of [
      ['submit', 'print', 'close'],
      ['print', 'submit'],
      ['submit', 'print', 'submit', 'print'],
    ]) {
      const { id, link } = await eers.create();
      const page = await eers.open(link);
      const responses = await Promise.all(endings.map((ending) => page.post(`/${ending}`, ANSWERS)));
      const status = await eers.status(id);
      expect(responses.map((response) => response.status)).toEqual(
        endings.map((ending) => (STATUS_AFTER[ending] === status ? 303 : 409)),
      );
    }
  });

  test('that races a correction never leaves the record and the hospital disagreeing', async () => {
    const { id, link } = await eers.create();
    const page = await eers.open(link);
    const [submission, correction] = await Promise.all([
      eers.submit(id),
      page.post('/change/referral', { urgent: 'emergencyASAP' }),
    ]);
    const { referralStatus, referral } = await eers.record(id);
    expect([submission.ok, correction.status, referralStatus, referral.urgent]).toEqual(
      submission.ok ? [true, 409, 'submitted', 'notUrgent'] : [false, 303, 'incomplete', 'emergencyASAP'],
    );
  });
});
