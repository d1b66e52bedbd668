import { DateTime } from 'luxon';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { schemaErrors } from '../support/openapi';

const eers = useEers();

const aged = (years: number, days = 0) => ({
  'patient.dateOfBirth': DateTime.local({ zone: 'Europe/London' }).minus({ years, days }).toISODate(),
});
const stored = async (id: string) =>
  JSON.parse((await eers.cli('services', 'list', '--json')).stdout).find((service) => service.id === id);

async function offered(changes = {}) {
  const { id, link } = await eers.create(changes);
  const { body } = await eers.get(`/referral/${id}/services`).expect(200);
  const onPage = [...(await eers.open(link)).text.matchAll(/name="serviceID" type="radio" value="(.*?)"/g)];
  expect(onPage.map((match) => match[1])).toEqual(body.services.map(({ serviceID }) => serviceID));
  expect(schemaErrors('ServicesResponse', body)).toEqual([]);
  return onPage.map((match) => match[1]).filter((each) => each !== 'eye-unit');
}

beforeAll(async () => {
  const { stdout } = await eers.import(
    'services',
    `ID,Name,ODS code,Clinics,Urgencies,Min age,Max age,Address,Telephone,Emergency telephone,Wait (weeks),Active
adults,Adult Cataract Centre,ZZHOSP,cataract;laserYAG,routine,18,,"1 Mock Road
Sampleton",01632 960500,,6,yes
children,Children’s Unit,ZZHOSP,all,,,17,,,01632 960599,,
gone,Former Unit,ZZHOSP,,,,,,,,,no
`,
  );
  expect(stdout).toBe('Imported 3 services.\n');
});

test('an import stores every column', async () => {
  expect(await stored('adults')).toEqual({
    id: 'adults',
    name: 'Adult Cataract Centre',
    neverReplies: false,
    waitLimits: null,
    ods: 'ZZHOSP',
    clinics: ['cataract', 'laserYAG'],
    urgencies: ['notUrgent'],
    minAge: 18,
    maxAge: null,
    address: '1 Mock Road, Sampleton',
    telephone: '01632 960500',
    emergencyTelephone: null,
    waitWeeks: 6,
    endpoint: null,
    pushForm: 'conditional',
    ers: false,
    bars: null,
    active: true,
  });
});

test.each([
  [['adults'], aged(18)],
  [['children'], aged(18, -1)],
  [['adults', 'children'], { 'patient.dateOfBirth': null }],
  [[], { urgent: 'urgent' }],
  [[], { referTo: { adultClinic: 'cornea' } }],
  [[], { referTo: null }],
])('the page and the PMS are both offered %j (case %#)', async (expected, changes) => {
  expect(await offered(changes)).toEqual(expected);
});

test.each([
  ['adults', { urgent: 'urgent' }, 'takes this urgency: Urgent'],
  ['adults', aged(9), 'takes patients aged 9'],
  ['gone', {}, 'is still taking referrals'],
])('a service that does not fit is refused: %s (case %#)', async (serviceID, changes, why) => {
  const { body } = await eers.submit((await eers.create(changes)).id, { ...TO_EYE_UNIT, serviceID }).expect(422);
  expect(body.errors).toEqual([{ field: 'serviceID', message: `Select a service that ${why}` }]);
});

test('an emergency shows the numbers of the services that fit, even before it has a clinic type', async () => {
  const { link } = await eers.create({ urgent: 'emergencyASAP', referTo: null, ...aged(5) });
  const [banner] = (await eers.open(link)).text.match(/eers-emergency.*?<\/section>/s);
  expect(banner.match(/01632 \d+/g)).toEqual(['01632 960599', '01632 960199']);
});

test('a bad file changes nothing, and every bad row is named by its line', async () => {
  const { code, stderr } = await eers.import(
    'services',
    `Our services\n\nid,name,ods,clinics,min age,max age,telephone
new-one,"Two\nlines",ZZHOSP,,,,
bad id,Name,ZZHOSP,,,,
a,,ZZHOSP,teeth,,,

b,Name,ZZHOSP,,40,4,
c,Name,ZZHOSP,,,,1632960500
d,Name, with a comma,ZZHOSP,,,,01632 960500
new-one,Another,ZZHOSP,,,,
`,
  );
  expect([code, stderr.match(/^Line \d+: \S+/gm)]).toEqual([
    1,
    [
      'Line 6: id',
      'Line 7: name',
      'Line 7: clinics',
      'Line 9: min',
      'Line 10: telephone',
      'Line 11: it',
      'Line 12: new-one',
    ],
  ]);
  expect(await stored('new-one')).toBeUndefined();
});

test('a later import changes only the columns that it has, and says what it ignored', async () => {
  await eers.cli(
    ...'services add --id later --name Old --ods ZZHOSP --clinic cornea --wait-weeks 3 --max-age 5 --active no'.split(
      ' ',
    ),
  );
  const { stderr } = await eers.import('services', 'id,name,ods,wait,notes,active\nlater,New,ZZHOSP,,Parking,\n');
  expect(stderr).toContain('These columns were not read: notes.');
  expect(await stored('later')).toMatchObject({
    name: 'New',
    clinics: ['cornea'],
    maxAge: 5,
    waitWeeks: null,
    active: false,
  });
});

test('a service is updated by flags, and an empty one clears its field', async () => {
  await eers.cli(
    ...'services add --id flags --name Flags --ods ZZHOSP --clinic lowVision --urgency urgent --min-age 5'.split(' '),
  );
  await eers.cli(
    'services',
    'update',
    'flags',
    '--min-age',
    '',
    '--urgency',
    'all',
    '--emergency-telephone',
    '+44 1632 960999',
  );
  expect(await stored('flags')).toMatchObject({
    clinics: ['lowVision'],
    urgencies: [],
    minAge: null,
    emergencyTelephone: '+44 1632 960999',
  });
  // Its number would show on another test's page.
  await eers.cli('services', 'retire', 'flags');
});

test('a referral stays with the provider that it was sent to when its service moves and retires', async () => {
  await eers.cli(...'services add --id moving --name Moving --ods ZZHOSP --clinic amblyopia'.split(' '));
  const id = await eers.submitted({ referTo: { childClinic: 'amblyopia' } }, { ...TO_EYE_UNIT, serviceID: 'moving' });
  await eers.cli('services', 'update', 'moving', '--ods', 'ZZNEXT');
  await eers.cli('services', 'retire', 'moving');
  expect(await offered({ referTo: { childClinic: 'amblyopia' } })).toEqual([]);
  expect((await eers.fhir(`Bundle/${id}`).expect(200)).text).not.toContain('ZZNEXT');
  await eers.fhir(`Bundle/${id}`, await eers.newKey('next', { role: 'provider', odsCodes: ['ZZNEXT'] })).expect(404);
});

test('when no service fits, the page says what to do and offers only printing', async () => {
  await eers.cli('services', 'retire', 'eye-unit');
  const { text } = await eers.open((await eers.create({ urgent: 'emergencyASAP' })).link);
  await eers.cli('services', 'update', 'eye-unit', '--active', 'yes');
  expect(text).toMatch(/local eye casualty.*No service here fits.*print the referral/s);
  expect(text).not.toContain('Send referral');
});
