import { expectAccessible, fill, follow, openLink, press, textOf, useBrowser } from '../support/browser';
import { useEers } from '../support/eers';

const eers = useEers();
const browser = useBrowser();
const REASON = 'Reason for referral';

describe('an idle page', () => {
  async function typedOn() {
    const { page } = browser;
    const { id, link } = await eers.create();
    await page.clock.install();
    await openLink(page, link);
    await follow(page, 'Change Referral');
    await fill(page, { [REASON]: 'Typed at length' });
    return { page, id, link, warning: page.getByRole('alertdialog') };
  }

  test('warns, and can be kept open again and again with its typing', async () => {
    const { page, id, warning } = await typedOn();
    for (let times = 0; times < 11; times++) {
      await page.clock.fastForward('28:05');
      await warning.waitFor();
      if (times === 0) await expectAccessible(page);
      const stayed = page.waitForRequest(/\/stay/);
      await page.keyboard.press('Enter');
      await stayed;
      await warning.waitFor({ state: 'hidden' });
    }
    await press(page, 'Save and continue');
    expect((await eers.record(id)).referral.reasonForReferral).toBe('Typed at length');
  });

  test('is cleared, even after a sleep, and its typing comes back from the server', async () => {
    const { page, id, link } = await typedOn();
    await eers.backdate('browser_sessions', 'expires_at', id, 60);
    await page.clock.fastForward('01:30:00');
    await page.getByRole('heading', { name: 'You have been signed out' }).waitFor();
    expect(await page.evaluate('localStorage.length + sessionStorage.length')).toBe(0);

    await openLink(page, link);
    await expectAccessible(page);
    await follow(page, 'Referral details');
    expect(await page.getByLabel(REASON).inputValue()).toBe('Typed at length');
    await expectAccessible(page);
    await press(page, 'Discard it');
    expect(await page.getByLabel(REASON).inputValue()).toContain('Misty vision');
  });

  test('warns with JavaScript off too, and staying keeps the typing', async () => {
    const context = await browser.page.context().browser().newContext({ javaScriptEnabled: false });
    const page = await context.newPage();
    await openLink(page, (await eers.create()).link);
    await follow(page, 'Change Referral');
    await fill(page, { [REASON]: 'Typed at length' });
    const stay = page.getByRole('button', { name: 'Stay signed in' });
    expect(await stay.count()).toBe(0);
    await page.evaluate('document.getAnimations().forEach((each) => (each.currentTime = 28 * 60_000 + 1))');
    await press(page, 'Stay signed in');
    expect(await textOf(page)).toContain('has been put back');
    expect(await page.getByLabel(REASON).inputValue()).toBe('Typed at length');
    await context.close();
  });
});

test('Back never leaves an emergency stored as routine', async () => {
  const { page } = browser;
  const { id, link } = await eers.create({ urgent: 'emergencyASAP' });
  await openLink(page, link);
  await follow(page, 'Change Referral');
  const first = await page.locator('#answers input[type=hidden]').evaluateAll((all) => all.map((each) => each.value));
  await page.getByLabel('Routine').check();
  await press(page, 'Save and continue');
  await page.goBack();
  // A browser may fetch the page again or keep the old one. Keeping it is the harder case.
  await page
    .locator('#answers input[type=hidden]')
    .evaluateAll((all, values) => all.forEach((each, index) => (each.value = values[index])), first);
  await page.getByLabel('Emergency: as soon as possible').check();
  await press(page, 'Save and continue');
  expect(await textOf(page, '.nhsuk-error-summary')).toContain('Urgency was changed elsewhere to “Routine”');
  await expectAccessible(page);
  await press(page, 'Save and continue');
  expect((await eers.record(id)).referral.urgent).toBe('emergencyASAP');
});

test('a link that Office has fetched first still opens, and leaves no token in the history', async () => {
  const { page } = browser;
  const { id, link } = await eers.create();
  await openLink(page, (await fetch(link)).url);
  expect([page.url(), await textOf(page, 'h1')]).toEqual([`${eers.url}/complete/${id}`, 'Check and send the referral']);
  const { entries } = await (await page.context().newCDPSession(page)).send('Page.getNavigationHistory');
  expect(entries.map(({ url }) => url).join()).not.toContain('/open/');
});
