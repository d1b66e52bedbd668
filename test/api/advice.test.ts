import { TO_EYE_UNIT, useEers } from '../support/eers';
import { referral } from '../support/referrals';

const eers = useEers({ EERS_PROMPTS_OFF: 'pressure-difference, cylinder-without-axis', EERS_ADULT_AGE: '18' });
const pageOf = async (changes: object) => (await eers.open((await eers.create(changes)).link)).text;

describe('a prompt', () => {
  const high = { 'additionalClinicalFindings.left.averageIntraocularPressure': 44, 'refraction.right.axis': null };

  test('shows its source and links to its field, unless it is turned off', async () => {
    const text = await pageOf(high);
    expect(text).toMatch(
      /change\/referral#urgent">The pressure is 44 mmHg in the left eye.*Source: College of Optometrists/,
    );
    expect(text).not.toMatch(/differ by|no axis/);
  });

  test('neither blocks the referral nor changes its urgency', async () => {
    const id = await eers.submitted(high);
    expect((await eers.fhir(`ServiceRequest/${id}`)).body.priority).toBe('routine');
  });

  test('about age uses the operator’s limit', async () => {
    const text = await pageOf({ 'patient.dateOfBirth': `${new Date().getFullYear() - 17}-01-01` });
    expect(text).toContain('this clinic type is for adults, from 18');
  });
});

describe('a duplicate', () => {
  let practices = 0;
  const noNumber = { 'patient.NHSNumber': null };
  const ownPractice = () => ({ 'referrer.practice.ODSCode': `ZZDUP${practices++}` });

  test.each([
    [
      true,
      'the same NHS number under another name',
      { 'patient.name': { family: 'Married' }, 'patient.dateOfBirth': null },
    ],
    [true, 'no number, but the same name and birth', { ...noNumber, 'patient.name': { fullName: 'FICTIONAL, Sian' } }],
    [false, 'a twin', { ...noNumber, 'patient.name': { given: 'Mair', family: 'Fictional' } }],
    [false, 'a namesake with another NHS number', { 'patient.NHSNumber': '9990000018' }],
    [false, 'another clinic', { referTo: { adultClinic: 'cornea' } }],
    [false, 'another practice', { 'referrer.practice.ODSCode': 'ZZAWAY' }],
  ])('is %s for %s', async (expected, _name, changes) => {
    const practice = ownPractice();
    await eers.submitted(practice);
    expect(/may be a duplicate.*One was sent to Example Eye Unit/.test(await pageOf({ ...practice, ...changes }))).toBe(
      expected,
    );
  });

  test.each([
    [89, true],
    [91, false],
  ])('sent %d days ago is %s', async (days, expected) => {
    const practice = ownPractice();
    await eers.backdate('referrals', 'updated_at', await eers.submitted(practice), days * 24 * 60);
    expect((await pageOf(practice)).includes('may be a duplicate')).toBe(expected);
  });

  test('may be unsent, is found after a correction, and stops nothing', async () => {
    const practice = ownPractice();
    const first = await eers.open((await eers.create({ ...practice, 'patient.NHSNumber': '9990000018' })).link);
    const { id, link } = await eers.create(practice);
    const second = await eers.open(link);
    expect(second.text).not.toContain('duplicate');
    await first.post('/change/patient', { 'patient.NHSNumber': '9990000026' }).expect(303);
    await second.get().expect(/may be a duplicate.*has not been sent/);
    await eers.submit(id, TO_EYE_UNIT).expect(200);
  });

  test('is not one that was closed, nor another client’s', async () => {
    const practice = ownPractice();
    await (await eers.open((await eers.create(practice)).link)).post('/close', { reason: 'Error' }).expect(303);
    await eers.post('/referrals', referral(practice), await eers.newKey('other')).expect(201);
    expect(await pageOf(practice)).not.toContain('duplicate');
  });
});
