import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { SEED, sendableReferral } from '../support/arbitraries';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { FILES } from '../support/files';
import { FULL_REFERRAL } from '../support/referrals';

const eers = useEers();
const pathOf = ({ resource }) => `${resource.resourceType}/${resource.id}`;

/** With FHIR_OUTPUT set to a folder, what the service served is left there for a validator. */
function keepForValidator(name: string, resource: object) {
  if (process.env.FHIR_OUTPUT) writeFileSync(join(process.env.FHIR_OUTPUT, `${name}.json`), JSON.stringify(resource));
}

test('the bundle describes each attachment, and leaves its bytes at their URL', async () => {
  const { id } = await eers.create();
  await eers.attach(id, FILES['application/dicom']).expect(201);
  await eers.submit(id).expect(200);
  const { body: bundle } = await eers.fhir(`Bundle/${id}`).expect(200);
  expect(bundle.entry.map(pathOf).filter((path) => path.includes('-file-'))).toEqual([
    expect.stringMatching(/^DocumentReference/),
  ]);
  keepForValidator('with-attachment', bundle);
});

test('the bundle holds the referral, and each part reads the same by its own ID', async () => {
  const id = await eers.submitted();
  const { body: bundle } = await eers
    .fhir(`Bundle/${id}`)
    .expect(200)
    .expect('Content-Type', /^application\/fhir\+json/);
  expect(bundle.type).toBe('collection');
  expect(bundle.entry.map(pathOf)).toEqual([
    ...[
      `ServiceRequest/${id}`,
      `Patient/${id}-patient`,
      `Practitioner/${id}-referrer`,
      `PractitionerRole/${id}-referrer`,
    ],
    ...[`Organization/${id}-practice`, `Practitioner/${id}-gp`, `Organization/${id}-gp-practice`],
    ...['HealthcareService/eye-unit', 'Organization/ZZHOSP', `DocumentReference/${id}-letter`, `Binary/${id}-letter`],
  ]);
  for (const entry of bundle.entry) {
    expect(entry.fullUrl).toBe(`${eers.url}/fhir/R4/${pathOf(entry)}`);
    await eers.fhir(pathOf(entry)).accept('application/fhir+json').expect(200, entry.resource);
  }
});

test('the DocumentReference leads to the very bytes that it describes', async () => {
  const id = await eers.submitted();
  const { body } = await eers.fhir(`DocumentReference/${id}-letter`);
  const { url, size, hash } = body.content[0].attachment;
  const response = await fetch(url, { headers: { Authorization: `Bearer ${eers.hospitalKey}` } });
  const pdf = Buffer.from(await response.arrayBuffer());
  expect([response.headers.get('content-type'), pdf.subarray(0, 5).toString()]).toEqual(['application/pdf', '%PDF-']);
  expect([pdf.length, createHash('sha1').update(pdf).digest('base64')]).toEqual([size, hash]);
  expect(body.type.coding).toMatchObject([{ system: 'http://snomed.info/sct', code: '25611000000107' }]);
});

test('nobody but the provider that it was sent to sees any part of it', async () => {
  const id = await eers.submitted();
  const stranger = await eers.newKey('another-hospital', { role: 'provider', odsCodes: ['ZZELSE'] });
  const paths = [`Bundle/${id}`, ...(await eers.fhir(`Bundle/${id}`)).body.entry.map(pathOf)];
  for (const path of paths) {
    for (const [key, status] of [
      [stranger, 404],
      [eers.pmsKey, 404],
      ['', 401],
      ['eers_unknown', 401],
    ] as const) {
      expect((await eers.fhir(path, key).expect(status)).body.resourceType).toBe('OperationOutcome');
    }
  }
});

test('an open, printed or closed referral is seen by no provider', async () => {
  for (const ending of [null, '/print', '/close']) {
    const { id, link } = await eers.create();
    const answers = { serviceID: 'eye-unit', 'consent.givenBy': 'patient', reason: 'Declined' };
    if (ending) await (await eers.open(link)).post(ending, answers).expect(303);
    for (const path of [`Bundle/${id}`, `ServiceRequest/${id}`, `Binary/${id}-letter`])
      await eers.fhir(path).expect(404);
  }
});

test.each(['Patient/nobody', 'HealthcareService/%00', 'Spaceship/1', 'ServiceRequest', 'a/b/c'])(
  '%s is a 404 in FHIR’s form',
  async (path) => {
    const { body } = await eers.fhir(path).expect(404);
    expect(body.issue).toMatchObject([{ severity: 'error', code: 'not-found' }]);
    keepForValidator('outcome', body);
  },
);

test('the code system for clinic types is published at its own URL', async () => {
  const { body } = await eers.fhir(
    `ServiceRequest/${await eers.submitted({ referTo: { adultClinic: 'vitreoretinal' } })}`,
  );
  const { system, ...concept } = body.category[0].coding[0];
  const published = await (await fetch(system)).json();
  expect(concept).toEqual({ code: 'vitreolineal', display: 'Vitreoretinal' });
  expect(published).toMatchObject({ url: system, concept: expect.arrayContaining([concept]) });
  keepForValidator('code-system', published);
});

test('referrals from the barest to the fullest can all be submitted and read', async () => {
  const { referrer } = FULL_REFERRAL;
  const barest = {
    urgent: 'urgent',
    reasonForReferral: 'Raised pressures',
    referTo: { adultClinic: 'glaucoma' },
    patient: { name: { family: 'Sample' }, dateOfBirth: '1960-01-02' },
    referrer: {
      registrantNumber: referrer.registrantNumber,
      name: { fullName: 'R Specimen' },
      practice: { ODSCode: 'ZZOPT1' },
    },
  };
  const bothHospitals = await eers.newKey('both-hospitals', { role: 'provider', odsCodes: ['ZZELSE', 'ZZHOSP'] });
  const bodies = [barest, FULL_REFERRAL, ...fc.sample(sendableReferral, { seed: SEED, numRuns: 25 })];
  for (const [index, body] of bodies.entries()) {
    const { referralID } = (await eers.post('/referrals', body).expect(201)).body;
    const serviceID = body === barest ? 'glaucoma-only' : 'eye-unit';
    await eers.submit(referralID, { ...TO_EYE_UNIT, serviceID, emergencyContact: 'Dr Oncall' }).expect(200);
    const { body: bundle } = await eers.fhir(`Bundle/${referralID}`, bothHospitals).expect(200);
    expect(bundle.entry[0].resource.performer[0].reference).toBe(`HealthcareService/${serviceID}`);
    keepForValidator(`bundle-${index}`, bundle);
  }
});
