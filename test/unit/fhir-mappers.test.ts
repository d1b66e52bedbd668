import fc from 'fast-check';
import { referralBundle } from '../../src/fhir/r4/bundle';
import { readDocument } from '../../src/reading/read-document';
import { ReferralDetails } from '../../src/referrals/details/referral-details.dto';
import type { SubmittedReferral } from '../../src/referrals/referral.entity';
import { SEED, sendableReferral } from '../support/arbitraries';
import { referral } from '../support/referrals';

const BASE = 'https://eers.example.org/fhir/R4';
const at = '2024-06-03T10:00:00.000Z';
const service = {
  id: 'eye-unit',
  name: 'Example Eye Unit',
  odsCode: 'ZZHOSP',
  clinics: [],
  active: true,
  updatedAt: at,
};

function bundleOf(body: object) {
  const submitted = {
    id: '0b9d6c1e-52f7-4a38-9c14-7e2a5d80f3b6',
    details: readDocument(ReferralDetails, Object.entries(body)).value,
    ending: { status: 'submitted', at, service, consentGivenBy: 'guardian', emergencyContact: 'Dr Oncall' },
  } as SubmittedReferral;
  return JSON.parse(
    JSON.stringify(referralBundle(submitted, { service, letter: Buffer.from('%PDF'), attachments: [] }, BASE)),
  );
}

const first = (type: string, changes = {}) =>
  bundleOf(referral(changes)).entry.find(({ resource }) => resource.resourceType === type).resource;

const nodesIn = (node) => [node, ...(node && typeof node === 'object' ? Object.values(node).flatMap(nodesIn) : [])];

test('any referral gives a bundle with nothing empty, and with all that it refers to', () => {
  fc.assert(
    fc.property(sendableReferral, (body) => {
      const bundle = bundleOf(body);
      const urls = bundle.entry.map(({ fullUrl }) => fullUrl);
      const nodes = nodesIn(bundle);
      expect(nodes.filter((node) => ['null', '""', '[]', '{}'].includes(JSON.stringify(node)))).toEqual([]);
      expect(nodes.filter((node) => node.reference && !urls.includes(`${BASE}/${node.reference}`))).toEqual([]);
      expect(new Set(urls).size).toBe(urls.length);
    }),
    { seed: SEED, numRuns: 200 },
  );
});

// A validator passes a wrong system or code, so they are spelt out here.
test('the request carries the clinic, the reasons and what was done', () => {
  expect(first('ServiceRequest')).toMatchObject({
    status: 'active',
    intent: 'order',
    authoredOn: at,
    extension: [{ valueCodeableConcept: { coding: [{ system: 'http://snomed.info/sct', code: '185368000' }] } }],
    code: { coding: [{ system: 'http://snomed.info/sct', code: '308479007' }] },
    category: [{ coding: [{ system: `${BASE}/CodeSystem/clinic-type`, code: 'cataract' }] }],
    reasonCode: [{ text: 'Misty vision in the right eye' }, { text: 'nuclear sclerosis' }, { text: 'glare' }],
    performer: [{ reference: 'HealthcareService/eye-unit' }],
    note: [
      { text: 'Telephoned: Dr Oncall' },
      { text: 'Other information: Uses a wheelchair' },
      { text: 'GP action: For information only' },
      { text: 'Consent: A parent or guardian consented' },
      { text: 'Effect on daily life: Cannot read music' },
      { text: 'Wants surgery: Yes' },
      { text: 'Suspected wet AMD: No' },
      { text: 'Interpreter: Welsh' },
      { text: 'Accessibility: Large print' },
      { text: 'Transport: Ambulance' },
    ],
  });
  expect(first('ServiceRequest', { referTo: { childClinic: 'orthopticOnly' } }).code.coding[0].code).toBe('308454009');
});

test.each([
  ['notUrgent', 'routine'],
  ['urgent', 'urgent'],
  ['emergency24Hours', 'asap'],
  ['emergencyASAP', 'stat'],
])('%s has priority %s', (urgent, priority) => {
  expect(first('ServiceRequest', { urgent }).priority).toBe(priority);
});

test('a note is the clinician’s text, unaltered', () => {
  const { note } = first('ServiceRequest', { additionalInformation: 'VA <6/60 [R] & *worse*' });
  expect(note[1].text).toBe('Other information: VA <6/60 [R] & *worse*');
});

test('an NHS number is marked as not traced, and a missing one is explained', () => {
  expect(first('Patient')).toMatchObject({
    birthDate: '1948-12-01',
    gender: 'female',
    name: [{ family: 'Fictional', given: ['Siân'], prefix: ['Ms'] }],
    identifier: [
      {
        system: 'https://fhir.nhs.uk/Id/nhs-number',
        value: '9990000026',
        extension: [{ valueCodeableConcept: { coding: [{ code: '02' }] } }],
      },
    ],
  });
  const without = first('Patient', { 'patient.NHSNumber': null });
  expect(without.identifier).toBeUndefined();
  expect(without.extension[0].valueCodeableConcept.coding[0].code).toBe('nhs-number-not-known');
});

test('the referrer and the practice are identified in their own registers', () => {
  const doctor = { 'referrer.registrantType': 'GMCRegistrant', 'referrer.registrantNumber': '0000001' };
  expect(
    [first('Practitioner'), first('Practitioner', doctor), first('Organization')].map(({ identifier }) => identifier),
  ).toEqual([
    [{ system: 'https://fhir.hl7.org.uk/Id/goc-number', value: '01-00001' }],
    [{ system: 'https://fhir.hl7.org.uk/Id/gmc-number', value: '0000001' }],
    [{ system: 'https://fhir.nhs.uk/Id/ods-organization-code', value: 'ZZOPT1' }],
  ]);
  expect(first('ServiceRequest', doctor).extension).toBeUndefined();
});
