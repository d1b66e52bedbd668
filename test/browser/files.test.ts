import type { Page } from 'playwright-core';
import { expectAccessible, follow, openLink, press, textOf, useBrowser } from '../support/browser';
import { oct } from '../support/dicom';
import { useEers } from '../support/eers';
import { sample } from '../support/files';

const eers = useEers();
const browser = useBrowser();
const ADA = { 'patient.name': { given: 'Ada', family: 'Specimen' }, 'patient.dateOfBirth': '1950-01-01' };

async function expectAccessibleAtEachWidth(page: Page, name: string) {
  for (const width of [360, 1280]) {
    await page.setViewportSize({ width, height: 900 });
    await expectAccessible(page);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${width}.png`, fullPage: true });
  }
}

/** The fundus is of the right eye, and is wrongly labelled. */
async function referralWithImages() {
  const { id, link } = await eers.create(ADA);
  const files = [
    [oct(9), 'right', 'Macular OCT'],
    [sample('colour.dcm'), 'left', 'Fundus'],
    [sample('plot.dcm'), 'left', 'Field plot'],
    [sample('colour.dcm').subarray(0, 4000), 'right', 'Disc'],
    [sample('clip.mp4'), 'both', 'Eye movements'],
  ] as const;
  for (const [bytes, eye, description] of files) await eers.attach(id, bytes, { eye, description }).expect(201);
  return { id, link };
}

test('several files are dropped, labelled and attached at once, and a wrong label is corrected', async () => {
  const [{ page }, { id, link }] = [browser, await eers.create(ADA)];
  await openLink(page, link);
  await follow(page, 'Change Attachments');
  const files = {
    'a.dcm': sample('colour.dcm'),
    'b.txt': Buffer.from('Not an image'),
    'c.heic': sample('fundus.heic'),
  };
  const dataTransfer = await page.evaluateHandle(
    (dropped) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of dropped) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => ({ name, bytes: [...bytes] })),
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await press(page, 'Attach the file');
  expect(await page.getByText('Select which eye this file shows').count()).toBe(3);

  const rowOf = (name: string) => page.getByRole('group', { name });
  for (const name of Object.keys(files)) {
    await rowOf(name).getByLabel('Eye').selectOption('left');
    await rowOf(name).getByLabel('What it shows').fill(`Photograph ${name[0]}`);
  }
  await press(page, 'Attach the file');
  await rowOf('c.heic').getByText('Attached').waitFor();
  expect(await rowOf('c.heic').getByRole('progressbar').getAttribute('value')).toBe('1');
  expect(await rowOf('b.txt').innerText()).toContain('Not attached. The file must be a PDF');
  expect(await textOf(page, '#files')).toContain('it shows the right eye, but it is labelled “Left eye”');
  await page.getByText('Change its label').first().click();
  await expectAccessibleAtEachWidth(page, 'upload');

  await page.locator('.eers-relabel[open]').getByLabel('Eye').selectOption('right');
  await Promise.all([page.waitForEvent('load'), press(page, 'Save the label')]);
  expect(await textOf(page, '#files')).not.toContain('but it is labelled');
  const { attachments } = (await eers.get(`/referral/${id}/attachments`)).body;
  expect(attachments.map(({ eye, fileName }) => `${eye} ${fileName}`)).toEqual(['right a.dcm', 'left c.heic']);
});

test('the eyes are side by side, with zoom, frames by slider and keyboard, and video', async () => {
  const [{ page }, { link }] = [browser, await referralWithImages()];
  await openLink(page, link);
  await expectAccessibleAtEachWidth(page, 'check');
  await follow(page, 'View the files side by side');
  await expectAccessibleAtEachWidth(page, 'viewer');
  const [right, left] = ['Right eye: Macular OCT', 'Left eye: Fundus'].map((name) => page.getByRole('group', { name }));
  expect((await right.boundingBox()).x).toBeLessThan((await left.boundingBox()).x);
  expect(await textOf(page, '#images')).toMatch(/not for diagnosis.*There is no preview. It is cut short/);

  const shows = (frame: number) => right.locator(`img[src$="frame=${frame}"]`).waitFor();
  await page.getByRole('slider', { name: 'Frame' }).fill('7');
  await shows(7);
  await right.press('ArrowLeft');
  await shows(6);
  expect(await textOf(page, '.eers-picture__shown')).toBe('6 of 9');

  await page.route(/frame=5/, (route) => route.abort());
  await right.press('PageUp');
  await page.getByText('Frame 5 could not be loaded. This is still frame 6.').waitFor();

  const width = (await left.locator('img').boundingBox()).width;
  for (const key of ['+', '+']) await left.press(key);
  expect((await left.locator('img').boundingBox()).width / width).toBeCloseTo(2, 0);
  await expectAccessible(page);

  const played = (video: HTMLVideoElement) => ((video.muted = true), video.play().then(() => video.videoWidth));
  expect(await page.locator('video').evaluate(played)).toBe(66);
});

test('without JavaScript, frames and zoom are links, and a file can still be attached', async () => {
  const context = await browser.page.context().browser().newContext({ javaScriptEnabled: false });
  const page = await context.newPage();
  await openLink(page, (await referralWithImages()).link);
  const path = page.url();
  await page.goto(`${path}/attachments`);
  await page.getByRole('radio', { name: 'Left eye' }).check();
  await page.getByLabel('Description').fill('Lid');
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'lid.png', mimeType: 'image/png', buffer: sample('fundus.png') });
  await press(page, 'Attach the file');
  await page.getByRole('link', { name: 'Left eye: Lid' }).waitFor();

  await page.goto(`${path}/images`);
  expect([
    await page.getByRole('slider').count(),
    await page.getByRole('link', { name: 'Open at full size' }).count(),
  ]).toEqual([0, 2]);
  await page.getByText('Open one of its 9 frames').click();
  const [response] = await Promise.all([
    page.waitForResponse(/frame=9/),
    page.getByRole('link', { name: '9', exact: true }).click(),
  ]);
  expect([response.status(), response.headers()['content-type']]).toEqual([200, 'image/png']);
  await context.close();
});
