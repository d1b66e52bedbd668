import fc from 'fast-check';
import { ADULT_CLINICS, CHILD_CLINICS, GENDERS, GP_ACTIONS, URGENCIES } from '../../src/clinical/code-lists';
import { withValues } from '../../src/platform/parsing/paths';
import { FULL_REFERRAL, pathsIn } from './referrals';

export const SEED = 20261220;

const PATHS = pathsIn(FULL_REFERRAL);

const awkwardText = fc.string({
  unit: fc.oneof(
    fc.constantFrom(
      ...'aeÅß09.,-+−<>&"\'*_\\ \t\r\n',
      '\0',
      '\u00a0',
      '\u0301',
      '\u200b',
      '\u202e',
      '\ud83d',
      '王',
      '👁',
    ),
    fc.string({ unit: 'binary', maxLength: 1 }),
  ),
});

const nearlyRight = fc.constantFrom(
  ...[
    '',
    ' ',
    'plano',
    'DS',
    'BAL',
    'No view',
    '+1.25',
    '−0.00',
    '1,5',
    '1e999',
    '1e-9',
    '16 mmHg',
    'x90',
    'Y',
    'URGENT',
    'vitreoretinal',
  ],
  ...[
    '0001-01-01',
    '1899-12-31T23:30:00-01:00',
    '2019-02-31',
    '2999-01-01',
    '19970811',
    '1997-08-10T23:30:00Z',
    '2:15 pm',
  ],
  ...['14:15:22.5+0100', '999 000 0026', '9990000026.0', '1111111111', 'd 123', 'zz opt1', '__proto__', 'constructor'],
);

const anyValue = fc.oneof(awkwardText, nearlyRight, fc.double(), fc.jsonValue({ maxDepth: 2 }), fc.array(nearlyRight));

/** The full referral with a few of its values, at any depth, swapped for anything at all. */
export const damagedReferral = fc
  .array(fc.tuple(fc.constantFrom(...PATHS), anyValue), { minLength: 1, maxLength: 3 })
  .map((changes) => withValues(FULL_REFERRAL, Object.fromEntries(changes.sort(([a], [b]) => b.length - a.length))))
  .map((damaged) => JSON.stringify(damaged));

// What the standard or the gate requires, and the objects that hold it.
const NEEDED =
  /^(urgent|reasonForReferral|referTo.*|(patient|referrer)(\.name(\.family)?)?|referrer\.practice|.*(Birth|ODSCode|registrant.*))$/;
const oneOf = (list: object) => fc.constantFrom(...Object.keys(list));
const words = awkwardText.map((text) => `Note ${text}`);

/** A referral that will pass the gate, from the barest to the fullest. */
export const sendableReferral = fc
  .tuple(
    fc.record({
      urgent: oneOf(URGENCIES),
      reasonForReferral: words,
      additionalInformation: words,
      GPAction: oneOf(GP_ACTIONS),
      'patient.gender': oneOf(GENDERS),
      'patient.name.family': words,
      referTo: fc.oneof(
        fc.record({ adultClinic: oneOf(ADULT_CLINICS) }),
        fc.record({ childClinic: oneOf(CHILD_CLINICS) }),
      ),
    }),
    fc.constantFrom({}, { 'referrer.registrantType': 'GMCRegistrant', 'referrer.registrantNumber': '0000001' }),
    fc.subarray(PATHS.filter((path) => !NEEDED.test(path))),
  )
  .map(([values, registration, absent]) => {
    const nulls = Object.fromEntries(absent.reverse().map((path) => [path, null]));
    return withValues(withValues(FULL_REFERRAL, { ...values, ...registration }), nulls);
  });

/** Returns that many such referrals, the same on every run. */
export const sendableReferrals = (count: number) => fc.sample(sendableReferral, { seed: SEED, numRuns: count });
