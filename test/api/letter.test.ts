import { TO_EYE_UNIT, useEers } from '../support/eers';
import { FILES } from '../support/files';
import { pagesOf, taggedRowsOf } from '../support/pdf';
import { run } from '../support/process';
import { EYE_ROWS, OTHER_WORDS } from '../support/referrals';

const EXTRA_FONT = require.resolve('dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf');
const eers = useEers({ EERS_LETTER_FONTS: EXTRA_FONT, EERS_WARM_UP: 'true' });

test('a full referral fits one page, with the right eye before the left', async () => {
  const id = await eers.submitted();
  const pages = pagesOf(await eers.letter(id));
  expect(pages).toHaveLength(1);
  const sending = ['Example Eye Unit (ZZHOSP)', 'The patient consented', 'is for information only', id];
  for (const words of ['Right eye Left eye', ...EYE_ROWS, ...OTHER_WORDS, ...sending])
    expect(pages[0]).toContain(words);
});

test('the letter lists the attachments, each with its eye', async () => {
  const { id } = await eers.create();
  await eers.attach(id, FILES['image/png'], { eye: 'left', description: 'Fundus photograph' }).expect(201);
  await eers.submit(id).expect(200);
  expect(pagesOf(await eers.letter(id)).join()).toContain('Attachments Left eye Fundus photograph (PNG, 1 KB)');
});

test('an emergency says so, and says who was telephoned', async () => {
  const id = await eers.submitted({ urgent: 'emergency24Hours' }, { ...TO_EYE_UNIT, emergencyContact: 'Dr Oncall' });
  expect(pagesOf(await eers.letter(id)).join()).toMatch(/EMERGENCY: WITHIN 24 HOURS.*Telephoned Dr Oncall/);
});

test('long text flows on whole, and every page names the patient and the eyes', async () => {
  const words = Array.from({ length: 600 }, (_, n) => `w${n}w`);
  const id = await eers.submitted({
    'additionalClinicalFindings.left.visualField': `${words.join(' ')} ${'ž'.repeat(5000)}`,
  });
  const pages = pagesOf(await eers.letter(id));
  expect(pages.length).toBeGreaterThan(2);
  expect(pages.join().match(/w\d+w/g)).toEqual(words);
  expect(pages.join().match(/ž/g)).toHaveLength(5000);
  pages.forEach((page, index) => {
    expect(page).toContain('Ms Siân Fictional Born 1 December 1948 · NHS number 999 000 0026');
    expect(page).toContain(`Page ${index + 1} of ${pages.length}`);
    if (page.includes('ž')) expect(page).toContain('Findings Right eye Left eye');
  });
});

test('each eye’s words are written together, even at the foot of a page', async () => {
  const right = 'Pink and healthy with no sign of any haemorrhage. '.repeat(9).trim();
  const left = 'Swollen with blurred margins and a splinter. '.repeat(9).trim();
  for (const lines of [1, 25, 35]) {
    const id = await eers.submitted({
      reasonForReferral: 'Blurred\n'.repeat(lines),
      'additionalClinicalFindings.right.opticDiscAppearance': right,
      'additionalClinicalFindings.left.opticDiscAppearance': left,
    });
    expect(pagesOf(await eers.letter(id)).join()).toContain(`Optic disc ${right} ${left}`);
  }
});

test('a screen reader finds tables, with each heading and cell once', async () => {
  const id = await eers.submitted({ 'additionalClinicalFindings.right.visualField': 'Patchy\n'.repeat(100) });
  const rows = taggedRowsOf(await eers.letter(id));
  expect(rows).toContainEqual(['TH Findings', 'TH Right eye', 'TH Left eye']);
  expect(rows).toContainEqual(['TH Average pressure', 'TD 17 mmHg', 'TD 13 mmHg']);
  expect(rows.filter(([label]) => label === 'TH Findings')).toHaveLength(1);
});

test('measurements print without rounding noise, words as written, and Word’s bullets as bullets', async () => {
  const findings = { averageIntraocularPressure: 46 / 3, cdRatio: 'No view', visualField: '\uf0b7\tFull' };
  const id = await eers.submitted({ 'additionalClinicalFindings.right': findings, 'refraction.right.VA': 0.1 + 0.2 });
  expect(pagesOf(await eers.letter(id))[0]).toMatch(
    /acuity 0\.3 0\.10 .*pressure 15\.33 mmHg.*ratio No view.*field • Full/,
  );
  expect((await eers.fhir(`Observation/${id}-right-pressure`)).body.valueQuantity.value).toBe(46 / 3);
  expect((await eers.fhir(`Observation?_id=${id}-right-cd-ratio`)).body.total).toBe(1);
});

test('other alphabets print, a character that the font lacks is marked, and no letter spoils the next', async () => {
  for (const [sent, printed] of [
    ['Ŵ Ÿ ή й 王', 'Ŵ Ÿ ή й [U+738B]'],
    ['W Y η и Ελένη Юлия', 'W Y η и Ελένη Юлия'],
  ]) {
    expect(pagesOf(await eers.letter(await eers.submitted({ reasonForReferral: sent })))[0]).toContain(printed);
  }
});

test('a name in another script prints, and the operator’s font supplies what ours lack', async () => {
  const id = await eers.submitted({ 'patient.name': { family: 'ਸਿੰਘ' }, reasonForReferral: 'Takes دواء 12mg 𝒜 王' });
  const [page] = pagesOf(await eers.letter(id));
  expect(page).toContain('ਸਿੰਘ Born 1 December 1948');
  expect(page).toContain('Takes دواء 12mg 𝒜 [U+738B]');
});

test.each([
  [
    'a font that is missing',
    { EERS_LETTER_FONTS: `${EXTRA_FONT}, /missing.ttf` },
    'FONTS: /missing.ttf cannot be read',
  ],
  ['a file that is not a font', { EERS_LETTER_FONTS: __filename }, `${__filename} cannot be read`],
])('the server does not start with %s, though its thread is warming up', async (_, settings, message) => {
  const { code, stderr } = await run(['serve'], { ...eers.env, ...settings });
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test('long letters are drawn whole beside an ordinary one, and again after their thread has ended', async () => {
  const long = () => eers.submitted({ additionalInformation: 'blurred '.repeat(3000) });
  const [first, second, ordinary] = await Promise.all([long(), long(), eers.submitted()]);
  expect(pagesOf(await eers.letter(ordinary))).toHaveLength(1);
  for (const id of [first, second, await long()]) {
    expect(
      pagesOf(await eers.letter(id))
        .join()
        .split('blurred'),
    ).toHaveLength(3001);
  }
});

test('the clinician and the hospital get the same bytes, even if the service is changed later', async () => {
  const { id, link } = await eers.create();
  await eers.submit(id).expect(200);
  const first = await eers.letter(id);
  await eers.cli('services', 'update', 'eye-unit', '--name', 'Renamed Unit');
  const { body } = await (
    await eers.open(link)
  )
    .get('/letter.pdf')
    .responseType('blob')
    .expect('Content-Type', 'application/pdf');
  expect([body.equals(first), first.equals(await eers.letter(id))]).toEqual([true, true]);
});
