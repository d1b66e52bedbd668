import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { SEED, sendableReferral } from '../support/arbitraries';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { keepForValidator, pathOf } from '../support/fhir';
import { FILES } from '../support/files';
import { FULL_REFERRAL } from '../support/referrals';

const eers = useEers();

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
  expect(
    bundle.entry
      .map(pathOf)
      .filter((path) => !path.startsWith('Observation'))
      .map((path) => path.replace(id, '')),
  ).toEqual([
    ...['ServiceRequest/', 'Patient/-patient', 'RelatedPerson/-guardian', 'Practitioner/-referrer', 'Practitioner/-gp'],
    ...['PractitionerRole/-referrer', 'Organization/-practice', 'Organization/-gp-practice', 'Organization/ZZHOSP'],
    ...['HealthcareService/eye-unit', 'Encounter/-sight-test', 'Consent/-consent', 'Provenance/-provenance'],
    ...['Task/-task', 'DocumentReference/-letter', 'Binary/-letter'],
  ]);
  for (const entry of bundle.entry) {
    expect(entry.fullUrl).toBe(`${eers.url}/fhir/R4/${pathOf(entry)}`);
    const etag = `W/"${entry.resource.meta.versionId}"`;
    await eers.fhir(pathOf(entry)).accept('application/fhir+json').expect(200, entry.resource).expect('ETag', etag);
    await eers.fhir(pathOf(entry)).set('If-None-Match', etag).expect(304);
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
    for (const path of [
      `Bundle/${id}`,
      `ServiceRequest/${id}`,
      `Task/${id}-task`,
      `Patient/${id}-patient`,
      `Binary/${id}-letter`,
    ])
      await eers.fhir(path).expect(404);
  }
});

test.each(['Patient/nobody', 'HealthcareService/%00', 'Spaceship/1', 'Spaceship', 'constructor', '', 'a/b/c'])(
  '%s is a 404 in FHIR’s form',
  async (path) => {
    const { body } = await eers.fhir(path).expect(404);
    expect(body.issue).toMatchObject([{ severity: 'error', code: 'not-found' }]);
    keepForValidator('outcome', body);
  },
);

test('XML is refused, in JSON', async () => {
  const path = `ServiceRequest/${await eers.submitted()}`;
  await eers
    .fhir(path)
    .accept('application/fhir+xml')
    .expect(406, /OperationOutcome/);
  await eers.fhir(`${path}?_format=xml`).expect(406);
  await eers.http.get('/fhir/R4/metadata').accept('application/xml, application/json;q=0').expect(406);
  await eers.fhir(path).accept('application/fhir+xml, application/fhir+json;q=0.9').expect(200);
  await eers.fhir(`${path}?_format=json`).accept('application/fhir+xml').expect(200);
});

test.each([
  ['application/pdf, application/fhir+json;q=0.1', 'application/pdf'],
  ['application/fhir+json; q=0.5, */*', 'application/pdf'],
  ['application/json;q=0.2, application/*;Q=0.3', 'application/pdf'],
  ['application/fhir+json;q=0;fhirVersion=4.0', 'application/pdf'],
  ['application/pdf, application/xml;q=0.5', 'application/pdf'],
  ['application/pdf;q=0.1, application/fhir+json; fhirVersion=4.0', 'application/fhir+json'],
  ['application/pdf;q=0, */*', 'application/fhir+json'],
  ['application/json, text/plain, */*', 'application/fhir+json'],
  ['application/fhir+xml, application/fhir+json;q=0.9, */*;q=0.1', 'application/fhir+json'],
])('a Binary asked for as %s comes as %s', async (accept, type) => {
  const id = await eers.submitted();
  for (const version of ['R4', 'STU3']) {
    const response = await eers.get(`/fhir/${version}/Binary/${id}-letter`, eers.hospitalKey).accept(accept);
    expect([response.status, response.type]).toEqual([200, type]);
  }
});

test.each([
  ['application/xml, application/fhir+json;q=0;charset=utf-8', 406],
  ['application/fhir+json;q=0, */*', 406],
  ['application/xml, */*;q=0.0', 406],
  ['application/json;q=0, */*', 200],
  ['application/xml;q=0', 200],
  ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 200],
])('a resource asked for as %s gets a %d', async (accept, status) => {
  await eers.http.get('/fhir/R4/metadata').accept(accept).expect(status);
});

test.each([
  ['text/html, */*;q=0.8', 'text/html'],
  ['application/json, text/html;q=0.1', 'application/json'],
  ['text/html;q=0', 'application/json'],
])('an unknown address asked for as %s is explained in %s', async (accept, type) => {
  expect((await eers.http.get('/nowhere').accept(accept).expect(404)).type).toBe(type);
});

test.each([
  ['Michałowski', 'michalowski'],
  ['Yıldız', 'YILDIZ'],
  ['SØRENSEN', 'sorensen'],
  ['Đorđević', 'dordevic'],
  ['Weiß', 'weiss'],
  ['Strauss', 'Strauß'],
  ['O`Sample', "o'sample"],
  ['D´Example', 'dexample'],
  ['Þórðar', 'thordar'],
])('a patient named %s is found as %s', async (family, typed) => {
  const id = await eers.submitted({ 'patient.name': { given: 'Ann', family } });
  for (const parameter of ['name', 'family']) {
    const { body } = await eers.fhir(`Patient?_id=${id}-patient&${parameter}=${encodeURIComponent(typed)}`);
    expect(body.total).toBe(1);
  }
});

test('a name that came whole is found by name, and no part of it is taken for the family name', async () => {
  const id = await eers.submitted({ 'patient.name': { fullName: 'Ann Other' } });
  const total = async (query: string) => (await eers.fhir(`Patient?_id=${id}-patient&${query}`)).body.total;
  expect([await total('name=other'), await total('family=other'), await total('family:missing=true')]).toEqual([
    1, 0, 1,
  ]);
});

test('every code of ours is published, at its system’s own URL', async () => {
  const { text } = await eers.fhir(`Bundle/${await eers.submitted({ referTo: { adultClinic: 'vitreoretinal' } })}`);
  const used = text.match(/\{"system":"http:\/\/127[^}]*"code"[^}]*\}/g).map((coding) => JSON.parse(coding));
  expect(used[0]).toMatchObject({ code: 'vitreolineal', display: 'Vitreoretinal' });
  for (const { system, ...concept } of used) {
    const published = await (await fetch(system)).json();
    expect(published).toMatchObject({ url: system, concept: expect.arrayContaining([concept]) });
    keepForValidator(`code-system-${published.id}`, published);
  }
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
  const bodies = [barest, FULL_REFERRAL, ...fc.sample(sendableReferral, { seed: SEED, numRuns: 100 })];
  for (const [index, body] of bodies.entries()) {
    const { referralID } = (await eers.post('/referrals', body).expect(201)).body;
    const serviceID = body === barest ? 'glaucoma-only' : 'eye-unit';
    await eers.submit(referralID, { ...TO_EYE_UNIT, serviceID, emergencyContact: 'Dr Oncall' }).expect(200);
    const { body: bundle } = await eers.fhir(`Bundle/${referralID}`, bothHospitals).expect(200);
    expect(bundle.entry[0].resource.performer[0].reference).toBe(`HealthcareService/${serviceID}`);
    keepForValidator(`bundle-${index}`, bundle);
  }
}, 180_000);
