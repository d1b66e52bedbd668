import { expectAccessible, follow, openLink, press, textOf, useBrowser } from '../support/browser';
import { useEers } from '../support/eers';
import { hospitalOf } from '../support/fhir';
import { pdfOfSize } from '../support/files';

const eers = useEers();
const browser = useBrowser();
const hospital = hospitalOf(eers);

test('a referral goes to a service that is reached through e-RS, and comes back with its UBRN', async () => {
  const { page } = browser;
  await eers.service({ name: 'Notional Infirmary', viaErs: true, telephone: '01632 960555' });
  const { id, link } = await eers.create({ 'patient.NHSNumber': null });
  await eers.attach(id, pdfOfSize(6_000_000)).expect(201);

  await openLink(page, link);
  expect(await textOf(page, '#send')).toMatch(
    /Notional Infirmary Reached through e-RS.*no NHS number.*it is over 5 MB/,
  );
  await expectAccessible(page);
  await page.getByLabel('Notional Infirmary').check();
  await page.getByLabel('The patient consented').check();
  await press(page, 'Send referral');
  expect(await textOf(page, 'h1')).toBe('Referral sent, to be entered in e-RS');
  await expectAccessible(page);

  await hospital.move(id, 'requested', {
    identifier: [{ system: 'https://fhir.nhs.uk/Id/UBRN', value: '000012345678' }],
  });
  await follow(page, 'Check again');
  expect(await textOf(page, '.eers-outcome')).toMatch(
    /^Referral entered in e-RS.*\(UBRN\) is 0000 1234 5678.*it is over 5 MB/,
  );
});
