import { FORMS } from '../../src/web/referrer/forms/forms';
import { expectAccessible, openLink, press, textOf, useBrowser } from '../support/browser';
import { useEers } from '../support/eers';
import { FILES } from '../support/files';

const eers = useEers();
const browser = useBrowser();

const AWKWARD = {
  reasonForReferral: 'First line\n\n  Indented & <quoted> "line"',
  'patient.name.family': 'Fictional-'.repeat(12),
  'patient.address.line': ['Flat 1\nMadeup House', 'Sampleton'],
  'refraction.left.axis': 700,
  'refraction.right.VA': '6/9\nwith effort',
  dateOfSightTest: '2999-01-01',
  shoeSize: 5,
};

// The journeys check the same pages at a desktop's width.
describe('at 375 px', () => {
  async function opened(changes: object) {
    const { id, link } = await eers.create(changes);
    await eers.attach(id, FILES['image/png']);
    await browser.page.setViewportSize({ width: 375, height: 900 });
    await openLink(browser.page, link);
    return { id, link, page: browser.page, home: browser.page.url() };
  }

  test('each form is accessible, and saving it untouched changes nothing', async () => {
    const { id, page, home } = await opened(AWKWARD);
    const before = await eers.record(id);
    await expectAccessible(page);
    for (const { name } of FORMS) {
      await page.goto(`${home}/change/${name}`);
      await expectAccessible(page);
      await press(page, 'Save and continue');
      expect(page.url()).toBe(home);
    }
    expect(await eers.record(id)).toEqual(before);
  });

  test('each form is accessible with errors, whose links reach their controls', async () => {
    const { page, home } = await opened(AWKWARD);
    for (const name of ['referral', 'patient', 'refraction', 'findings', 'referrer', 'gp']) {
      await page.goto(`${home}/change/${name}`);
      for (const input of await page.locator('input[type=text]').all()) await input.fill('?');
      await press(page, 'Save and continue');
      await expectAccessible(page);
      const links = await page.locator('.nhsuk-error-summary a').all();
      expect(links).not.toEqual([]);
      for (const link of links) {
        await link.click();
        expect(await page.locator('input:focus').inputValue()).toBe('?');
      }
    }
  });

  test('so are the other pages', async () => {
    const { id, link, page, home } = await opened({ ...AWKWARD, urgent: 'emergencyASAP' });
    await press(page, 'Send referral');
    await expectAccessible(page);
    await page.goto(`${home}/attachments`);
    await press(page, 'Attach the file');
    await expectAccessible(page);

    await eers.sql(`UPDATE referral_links SET wrong_tries = 5 WHERE referral_id = '${id}'`);
    await eers.backdate('browser_sessions', 'expires_at', id, 1);
    for (const [url, heading] of [
      [link, 'This link is locked'],
      [`${link}x`, 'This link does not work'],
      [home, 'This referral is not open in this browser'],
      [`${eers.url}/signed-out`, 'You have been signed out'],
    ]) {
      await page.goto(url);
      expect(await textOf(page, 'h1')).toBe(heading);
      await expectAccessible(page);
    }
  });
});
