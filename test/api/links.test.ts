import { useEers } from '../support/eers';

const DAY = 24 * 60;
const RIGHT = {
  registrantNumber: '01-00001',
  'dateOfBirth[day]': '1',
  'dateOfBirth[month]': '12',
  'dateOfBirth[year]': '1948',
};
const WRONG = { ...RIGHT, 'dateOfBirth[day]': '2' };
const PATIENT_DATA = /Fictional|1948|999 ?000|01-00001|Misty/;

function linksOn(eers: ReturnType<typeof useEers>) {
  return async (minutes: number, changes = {}) => {
    const { id, link } = await eers.create(changes);
    await eers.backdate('referral_links', 'created_at', id, minutes);
    const path = new URL(link).pathname;
    const answer = (answers: object) => eers.http.post(path).type('form').send(answers);
    return { id, link, open: () => eers.http.get(path), answer };
  };
}

describe('by default', () => {
  const eers = useEers();
  const linkAged = linksOn(eers);

  test.each([
    [14, 200, true],
    [16, 200, false],
    [29 * DAY, 200, false],
    [31 * DAY, 404, false],
  ])('a link of %d minutes gives %d, and no patient data', async (minutes, status, opens) => {
    const { text, headers } = await (await linkAged(minutes)).open().expect(status);
    expect(text).not.toMatch(PATIENT_DATA);
    expect('set-cookie' in headers).toBe(opens);
  });

  test('an old link opens for the right number and date, however the number is typed, until it expires', async () => {
    const { id, answer } = await linkAged(60);
    for (const registrantNumber of ['01-00001', ' 01 00001', '0100001']) {
      await answer({ ...RIGHT, registrantNumber })
        .expect(303)
        .expect('Location', `/complete/${id}`);
    }
    await (await linkAged(31 * DAY)).answer(RIGHT).expect(404);
  });

  test('it asks for the number alone where no date of birth is held', async () => {
    const { open, answer } = await linkAged(60, { 'patient.dateOfBirth': null });
    expect((await open()).text).not.toContain('date of birth');
    await answer({ registrantNumber: '01-00002' }).expect(422);
    await answer({ registrantNumber: '01-00001' }).expect(303);
  });

  test('it does not say which answer was wrong, and the fifth wrong try locks it', async () => {
    const { id, open, answer } = await linkAged(60);
    for (const [left, answers] of [WRONG, { ...RIGHT, registrantNumber: '01-9' }, WRONG, WRONG].entries()) {
      await answer(answers).expect(422, new RegExp(`That does not match this referral. You have ${4 - left} tr`));
    }
    await answer(WRONG).expect(403, /This link is locked/);
    await answer(RIGHT).expect(403);
    await open().expect(403);

    const { body } = await eers.post(`/referral/${id}/link`, '').expect(201);
    expect((await eers.open(body.referralURL)).text).toContain('Fictional');
    await open().expect(403);
  });

  test('a blank or impossible answer costs no try', async () => {
    const { answer } = await linkAged(60);
    for (let n = 0; n < 3; n++) {
      await answer({ ...RIGHT, registrantNumber: '' }).expect(422, /Enter the referrer’s registration number/);
      await answer({ ...RIGHT, 'dateOfBirth[month]': '13' }).expect(422, /Enter a real date/);
    }
    await answer(WRONG).expect(422, /4 tries left/);
  });

  test('guesses sent at once get no more tries', async () => {
    const { answer } = await linkAged(60);
    const responses = await Promise.all(Array.from({ length: 20 }, () => answer(WRONG)));
    expect(responses.filter(({ status }) => status === 422)).toHaveLength(4);
  });

  test('a browser stays signed in while it is used, and is signed out when idle', async () => {
    const { id, link } = await linkAged(0);
    const page = await eers.open(link);
    await eers.backdate('browser_sessions', 'expires_at', id, -1);
    await page
      .get()
      .expect(200)
      .expect(/<noscript><meta http-equiv="refresh" content="1800; url=\/signed-out">/);
    const [{ expires_at }] = await eers.sql(`SELECT expires_at FROM browser_sessions WHERE referral_id = '${id}'`);
    expect((Date.parse(expires_at) - Date.now()) / 60_000).toBeCloseTo(30, 0);

    await eers.backdate('browser_sessions', 'expires_at', id, 0);
    expect((await page.get().expect(404)).text).not.toMatch(PATIENT_DATA);
    await page
      .post('/submit', { serviceID: 'eye-unit', 'consent.givenBy': 'patient' })
      .expect(404, /not saved or sent/);
    expect(await eers.status(id)).toBe('incomplete');
  });
});

describe('with other settings', () => {
  const eers = useEers({ EERS_LINK_DIRECT_MINUTES: '120', EERS_LINK_DAYS: '2', EERS_IDLE_MINUTES: '5' });
  const linkAged = linksOn(eers);

  test('the time limits follow the operator’s settings', async () => {
    const page = await eers.open((await linkAged(100)).link);
    await page.get().expect(/data-warn-after="180" data-sign-out-after="300"/);
    await (await linkAged(130)).open().expect(200, /Confirm that this is your referral/);
    await (await linkAged(3 * DAY)).open().expect(404);
  });
});
