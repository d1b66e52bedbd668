import { logMarOf } from '../../src/clinical/acuity';
import { BASE, resourcesOf } from '../support/projection';
import { referral } from '../support/referrals';

const [SCT, LOINC, OURS] = ['http://snomed.info/sct', 'http://loinc.org', `${BASE}/CodeSystem/measurement`];
const SYSTEMS = { [SCT]: 'sct', [LOINC]: 'loinc', [OURS]: 'ours' };

const observations = (changes = {}) =>
  resourcesOf(referral(changes)).filter(({ resourceType }) => resourceType === 'Observation');
const named = (name: string, changes = {}) => observations(changes).find(({ id }) => id.endsWith(`-${name}`));

const codes = ({ coding }) => coding.map(({ system, code }) => `${SYSTEMS[system]}:${code}`).join(' ');
function inBrief({ code, valueQuantity, valueString, valueBoolean }) {
  if (valueQuantity) expect(valueQuantity.system).toBe('http://unitsofmeasure.org');
  return `${codes(code)} = ${valueQuantity ? `${valueQuantity.value} ${valueQuantity.code}` : (valueString ?? valueBoolean ?? '')}`;
}
const linesFor = (site?: string) =>
  observations()
    .filter(({ bodySite }) => (bodySite && codes(bodySite)) === site)
    .flatMap((each) => [inBrief(each), ...(each.component ?? []).map((part) => `  ${inBrief(part)}`)]);

// A validator passes a wrong system, code or unit, so each is spelt out here.
test('the right eye', () => {
  expect(linesFor('sct:18944008')).toEqual([
    'sct:251794006 ours:refraction = ',
    '  sct:251795007 loinc:65890-6 = -3.25 [diop]',
    '  sct:251797004 loinc:65892-2 = -0.75 [diop]',
    '  sct:251799001 loinc:65891-4 = 15 deg',
    '  sct:397282003 = 2.25 [diop]',
    '  ours:distance-prism = 2 BU',
    "  sct:251762001 ours:near-prism-in = 1.5 [p'diop]",
    "  sct:251762001 ours:near-prism-down = 0.5 [p'diop]",
    'sct:419775003 loinc:65893-0 ours:acuity = 6/18-1',
    '  ours:logmar = 0.5 1{logMAR}',
    'sct:419475002 ours:pinhole = 6/12',
    '  ours:logmar = 0.3 1{logMAR}',
    'sct:420050001 ours:unaided = 6/60',
    '  ours:logmar = 1 1{logMAR}',
    'sct:251743004 ours:near = N10',
    'sct:397536007 ours:previous-acuity = 6/9',
    '  ours:logmar = 0.18 1{logMAR}',
    'sct:41633001 loinc:79892-6 ours:pressure = 17 mm[Hg]',
    '  ours:pressure-reading = 16 mm[Hg]',
    '  ours:pressure-reading = 18 mm[Hg]',
    '  ours:pressure-time = 09:40:00 UTC',
    'loinc:71485-7 ours:cd-ratio = 0.45 1',
    'loinc:71487-3 ours:disc = Hazy view',
    'sct:73750009 ours:field = Depressed',
  ]);
});

test('the left eye, whose zero cylinder is a value, and whose earlier acuity has no certain scale', () => {
  expect(linesFor('sct:8966001')).toEqual([
    'sct:251794006 ours:refraction = ',
    '  sct:251795007 loinc:65894-8 = 1.5 [diop]',
    '  sct:251797004 loinc:65896-3 = 0 [diop]',
    '  sct:251799001 loinc:65895-5 = 170 deg',
    '  sct:397282003 = 2.75 [diop]',
    "  sct:251762001 ours:distance-prism-out = 4 [p'diop]",
    "  sct:251762001 ours:distance-prism-up = 2.5 [p'diop]",
    '  ours:near-prism = 3 BI',
    'sct:419775003 loinc:65897-1 ours:acuity = 0.10',
    '  ours:logmar = 0.1 1{logMAR}',
    'sct:419475002 ours:pinhole = 0.02',
    '  ours:logmar = 0.02 1{logMAR}',
    'sct:420050001 ours:unaided = 0.48',
    '  ours:logmar = 0.48 1{logMAR}',
    'sct:251743004 ours:near = N5',
    'sct:397536007 ours:previous-acuity = 0.04',
    'sct:41633001 loinc:79893-4 ours:pressure = 13 mm[Hg]',
    '  ours:pressure-reading = 12 mm[Hg]',
    '  ours:pressure-reading = 14 mm[Hg]',
    '  ours:pressure-time = 09:40:00 UTC',
    'loinc:71484-0 ours:cd-ratio = 0.35 1',
    'loinc:71486-5 ours:disc = Healthy rim',
    'sct:73750009 ours:field = Full',
  ]);
});

test('cycloplegia and dilation are of neither eye, and "no" is an answer', () => {
  expect(linesFor(undefined)).toEqual(['sct:397278000 ours:cycloplegia = false', 'ours:dilation = true']);
});

test('zero alone makes an Observation', () => {
  const zeros = { refraction: { right: { sphere: 0 } }, additionalClinicalFindings: { left: { cdRatio: 0 } } };
  expect(
    [named('right-refraction', zeros).component[0], named('left-cd-ratio', zeros)].map(
      ({ valueQuantity }) => valueQuantity.value,
    ),
  ).toEqual([0, 0]);
});

test.each([
  [{}, '2024-06-01T09:40:00Z'],
  [{ 'additionalClinicalFindings.intraocularPressureTime': '09:40' }, '2024-06-01T09:40:00+01:00'],
  [{ 'additionalClinicalFindings.intraocularPressureTime': null }, '2024-06-01'],
  [{ dateOfSightTest: null }, undefined],
])('a pressure is timed by the sight test, and an earlier acuity never is (case %#)', (changes, when) => {
  expect(
    [named('left-pressure', changes), named('left-previous-acuity', changes)].map((each) => each.effectiveDateTime),
  ).toEqual([when, '2021-04-05']);
});

test('readings with no average give their mean, and say so', () => {
  expect(
    named('left-pressure', { 'additionalClinicalFindings.left': { intraocularPressureReadings: [20, 21, 21] } }),
  ).toMatchObject({
    valueQuantity: { value: 20.67 },
    note: [{ text: 'The value is the mean of the readings.' }],
  });
});

test.each([
  ['Perkins', '389151001'],
  ['Goldmann applanation tonometer', '389152008'],
  ['NCT', '389150000'],
  ['iCare', undefined],
  ['NCT, not Goldmann', undefined],
])('the tonometer "%s" is coded %s', (text, code) => {
  const { method } = named('right-pressure', { 'additionalClinicalFindings.tonometerUsed': text });
  expect([method.text, method.coding?.[0].code]).toEqual([text, code]);
});

test.each([
  ['6/6', null, 0],
  ['6/4', null, -0.18],
  ['6/9-3', null, 0.24],
  ['6/7.5+2', null, 0.06],
  ['20/40', null, 0.3],
  ['1/60', null, 1.78],
  ['1.0', 'LogMAR', 1],
  ['−0.10', 'log mar', -0.1],
  ['1.0', 'Decimal', 0],
  ['1.0', null, null],
  ['1.0', 'Snellen', null],
  ['1.0', 'not logMAR', null],
  ['85', 'LogMAR', null],
  ['0', 'Decimal', null],
  ['6/0', null, null],
  ['6/9pt', null, null],
  ['<6/60', null, null],
  ['CF', 'LogMAR', null],
])('%s on the scale %s is logMAR %s', (acuity, scale, expected) => {
  expect(logMarOf(acuity, scale)).toBe(expected);
});
