import type { Page } from 'playwright-core';
import { expectAccessible, textOf, useBrowser } from '../support/browser';
import { useEers } from '../support/eers';
import { pagesOf } from '../support/pdf';
import { BAREST_REFERRAL, EYE_ROWS, OTHER_WORDS } from '../support/referrals';

const eers = useEers();
const browser = useBrowser();

const press = async (page: Page, name: string) => {
  await page.getByRole('button', { name }).click();
  await page.waitForLoadState();
};
const follow = async (page: Page, name: string) => {
  await page.getByRole('link', { name }).first().click();
  await page.waitForLoadState();
};

async function send(page: Page) {
  await page.getByLabel('Example Eye Unit').check();
  await page.getByLabel('The patient consented').check();
  await press(page, 'Send referral');
}

test('a routine referral is checked and sent, and the hospital reads it', async () => {
  const { page } = browser;
  const { id, link } = await eers.create();
  await page.goto(link);
  expect(page.url()).toBe(`${eers.url}/complete/${id}`);
  const shown = await textOf(page);
  for (const words of ['Right eye Left eye', ...EYE_ROWS, ...OTHER_WORDS]) expect(shown).toContain(words);
  expect(shown).not.toContain('Imaginary Glaucoma Clinic');
  await expectAccessible(page);
  expect(await eers.status(id)).toBe('incomplete');

  await send(page);
  expect(await textOf(page, 'h1')).toBe('Referral sent');
  expect(await page.getByRole('link', { name: 'Change' }).count()).toBe(0);
  await expectAccessible(page);
  expect(await eers.status(id)).toBe('submitted');
  await eers.fhir(`ServiceRequest/${id}`).expect(200);
});

test('a referral is printed to send by hand', async () => {
  const { page } = browser;
  const { id, link } = await eers.create();
  await page.goto(link);
  await page.getByLabel('A parent or guardian consented').check();
  await press(page, 'Print to send by hand');

  expect(await textOf(page)).toContain('Nothing has been sent electronically');
  expect(await eers.status(id)).toBe('printed');
  const href = await page.getByRole('button', { name: 'Open the letter' }).getAttribute('href');
  const [letter] = pagesOf(await (await page.request.get(eers.url + href)).body());
  expect(letter).toMatch(/Ms Siân Fictional.*Printed to send by hand/);
});

test('a referral is closed, once a reason is given', async () => {
  const { page } = browser;
  const { id, link } = await eers.create();
  await page.goto(link);
  await follow(page, 'Close without sending');
  await press(page, 'Close the referral');
  expect(await textOf(page, '.nhsuk-error-summary')).toContain('Enter why');
  await expectAccessible(page);

  await page.getByLabel('Why is it not being sent?').fill('The patient would rather wait');
  await press(page, 'Close the referral');
  expect(await textOf(page)).toContain('The patient would rather wait');
  expect(await eers.status(id)).toBe('closednotsubmitted');
});

test('on a phone, a bare emergency is completed from the page’s own list, with a slip on the way', async () => {
  const { page } = browser;
  const sent = { ...BAREST_REFERRAL, patient: { NHSNumber: '9990000027' }, refraction: { sphere: -6 } };
  const { referralID: id, referralURL } = (await eers.post('/referrals', sent)).body;
  await page.setViewportSize({ width: 375, height: 700 });
  await page.goto(referralURL);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  await expectAccessible(page);

  await follow(page, 'Enter the patient’s name');
  for (const [label, typed] of Object.entries({ 'Family name': 'Sample', Day: '31', Month: '4', Year: '1960' })) {
    await page.getByLabel(label).fill(typed);
  }
  await page.getByLabel('NHS number').fill('999 000 0026');
  await press(page, 'Save and continue');
  await expectAccessible(page);
  await follow(page, 'Date of birth must be a real date');
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.type('30');
  await press(page, 'Save and continue');

  await follow(page, 'Enter the referrer’s name');
  await page.getByLabel('Family name').fill('Specimen');
  await press(page, 'Save and continue');

  await follow(page, 'Select the urgency');
  await page.getByLabel('Emergency: as soon as possible').check();
  await page.getByLabel('Vitreoretinal').check();
  await page.getByLabel('Reason for referral').fill('Curtain across the left eye');
  await expectAccessible(page);
  await press(page, 'Save and continue');

  await follow(page, 'Say which eye');
  await page.getByLabel('Left eye').check();
  await expectAccessible(page);
  await press(page, 'Save and continue');

  expect(await textOf(page)).toContain('Sending it is not enough');
  await send(page);
  expect(await textOf(page, '.nhsuk-error-summary')).toBe(
    'There is a problem Enter who you telephoned about this emergency',
  );
  await expectAccessible(page);
  await page.getByLabel('Who did you telephone?').fill('Dr Oncall');
  await press(page, 'Send referral');

  expect(await eers.record(id)).toMatchObject({
    referralStatus: 'submitted',
    warnings: [],
    referral: {
      urgent: 'emergencyASAP',
      patient: { NHSNumber: '9990000026', dateOfBirth: '1960-04-30', name: { family: 'Sample' } },
      refraction: { right: null, left: { sphere: -6 }, unspecified: null },
    },
  });
});

test('saving each form untouched changes nothing', async () => {
  const { page } = browser;
  const { id, link } = await eers.create({ reasonForReferral: 'First line\n\n  Indented & <quoted> "line"' });
  const before = await eers.record(id);
  await page.goto(link);
  for (const section of ['referral', 'patient', 'referrer']) {
    await follow(page, `Change ${section}`);
    await press(page, 'Save and continue');
  }
  expect(await eers.record(id)).toEqual(before);
});

test('two referrals in two tabs never mix', async () => {
  const tabs = [browser.page, await browser.page.context().newPage()];
  const [first, second] = [
    await eers.create({ 'patient.name': { family: 'Alpha' } }),
    await eers.create({ 'patient.name': { family: 'Beta' } }),
  ];
  await tabs[0].goto(first.link);
  await tabs[1].goto(second.link);

  await send(tabs[0]);
  await tabs[1].reload();
  expect([await textOf(tabs[0], '.eers-patient strong'), await textOf(tabs[1], '.eers-patient strong')]).toEqual([
    'Alpha',
    'Beta',
  ]);
  expect([await eers.status(first.id), await eers.status(second.id)]).toEqual(['submitted', 'incomplete']);
});

test('a developer goes from the home page to a created referral with "Try it out"', async () => {
  const { page } = browser;
  await page.goto(eers.url);
  await expectAccessible(page);
  await follow(page, 'API documentation');
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  await page.locator('.modal-ux input').first().fill(eers.pmsKey);
  await page.getByRole('button', { name: 'Apply credentials' }).first().click();
  await page.getByRole('button', { name: 'Close' }).first().click();
  await page.getByText('Create a referral').click();
  await press(page, 'Try it out');
  await press(page, 'Execute');

  const [, id] = (await textOf(page, '.live-responses-table')).match(/201.*"referralID": "(.*?)"/);
  expect(await eers.status(id)).toBe('incomplete');
});
