import fc from 'fast-check';
import { asOfSearch } from '../../src/api/fhir/search/as-of-search';
import { answerIn } from '../../src/delivery/pds/pds-reply';
import { referralMessage } from '../../src/fhir/bars/message';
import { patient as patientOf } from '../../src/fhir/r4/patient';
import { judgeAnswer, type PdsRecord } from '../../src/tracing/judge-record';
import { questionAbout } from '../../src/tracing/trace-subject';
import { newPerson } from '../support/pds';
import { detailsOf, SENT_AT, sourceOf } from '../support/projection';
import { referral } from '../support/referrals';

const SEEDED = { seed: 17, numRuns: 300 };
const RECORD: PdsRecord = {
  nhsNumber: '9990000026',
  isRestricted: false,
  birthDate: '1948-12-01',
  names: [
    { family: 'MARRIED', given: 'Sian' },
    { family: "O'FICTION", given: 'Sian' },
  ],
  death: null,
  gpOdsCode: null,
};

test.each([
  ['1948-12-01', { given: 'Other', family: 'Name' }, 'verified'],
  ['1949-12-01', { given: 'Siân', family: 'O’Fiction' }, 'verified'],
  ['1948-11-01', { fullName: 'Ms S Married' }, 'verified'],
  ['1948-12-02', { given: 'Tom', family: 'Married' }, 'disputed'],
  ['1948-12-02', { given: 'Sian', family: 'Madeup' }, 'disputed'],
  ['1948-01-12', { given: 'Sian', family: 'Married' }, 'disputed'],
  ['1948-12-02', null, 'disputed'],
])('the number of someone born on %s and named %j is %s', (dateOfBirth, name, outcome) => {
  const { patient } = detailsOf(referral({ 'patient.dateOfBirth': dateOfBirth, 'patient.name': name }));
  expect(judgeAnswer(patient, RECORD).outcome).toBe(outcome);
});

test('no damage to a record makes its reader throw, or takes it for an unknown number', () => {
  const { number, record } = newPerson();
  const element = fc.constantFrom(...Object.keys(record), 'extension', 'deceasedDateTime');
  fc.assert(
    fc.property(element, fc.jsonValue(), (name, value) => {
      const answer = answerIn({ nhsNumber: number }, 200, { ...record, [name]: value });
      expect(answer).toEqual(answer && expect.objectContaining({ nhsNumber: number }));
    }),
    SEEDED,
  );
});

test('no name puts a wildcard of its own into a search, or goes past PDS’s length', () => {
  const name = fc.string({ unit: fc.constantFrom(...'ab*, é'), maxLength: 50, size: 'max' });
  fc.assert(
    fc.property(name, name, (given, family) => {
      const question = questionAbout(
        detailsOf(referral({ 'patient.NHSNumber': null, 'patient.name': { given, family } })),
      );
      if (question)
        expect(question).toMatchObject({
          search: {
            family: expect.stringMatching(/^([^*,]{1,35}|[^*,]{2,34}\*)$/),
            given: expect.stringMatching(/^[^*,]{2,3}\*$/),
          },
        });
    }),
    SEEDED,
  );
});

test('a BaRS message has the number that was found, as verified', () => {
  const source = sourceOf(detailsOf(referral({ 'patient.NHSNumber': null })));
  Object.assign(source.progress, { nhsNumber: '9990000018', numberStatus: '01' });
  const party = { system: 'https://example.org/services', value: '1' };
  const agreement = { useCase: 'test', applicationVersion: '1.0.0', target: party, sender: party };
  const { entry } = referralMessage(source as never, { id: 'message', at: SENT_AT, agreement });
  expect(entry.find(({ resource }) => resource.resourceType === 'Patient').resource).toMatchObject({
    identifier: [{ value: '9990000018', extension: [{ valueCodeableConcept: { coding: [{ code: '01' }] } }] }],
  });
});

test('a search shows the Patient that its query saw, and not one that a trace has changed since', () => {
  const source = sourceOf(detailsOf(referral({ 'patient.NHSNumber': '9990000018' })));
  const row = {
    standing: 'active',
    standing_at: SENT_AT,
    step_count: 1,
    nhs_number: '9990000018',
    former_nhs_number: null,
    number_status: '02',
    patient_version: 1,
    patient_at: SENT_AT,
  };
  const late = { nhsNumber: '9990000026', formerNhsNumber: '9990000018', numberStatus: '01', patientVersion: 2 };
  const progress = { ...source.progress, ...late, patientAt: '2024-06-03T10:00:05.000Z' };
  const seen = asOfSearch({ ...source, progress } as never, [row]);
  expect([seen.progress, patientOf(seen)]).toEqual([source.progress, patientOf(source as never)]);
});
