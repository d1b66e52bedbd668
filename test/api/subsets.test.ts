import { readJson } from '@medplum/definitions';
import { R4_SUBSETS } from '../../src/api/fhir/summary-elements';
import { useEers } from '../support/eers';
import { keepForValidator } from '../support/fhir';

const eers = useEers();

const read = async (path: string, version = 'R4') =>
  (await eers.get(`/fhir/${version}/${path}`, eers.hospitalKey).accept('application/fhir+json').expect(200)).body;
const resourcesIn = ({ entry }) => entry.map(({ resource }) => resource);
const isTagged = ({ meta }) => meta.tag?.some(({ code }) => code === 'SUBSETTED') ?? false;
const elementsOf = (resource: object) =>
  Object.keys(resource)
    .filter((name) => !['resourceType', 'id', 'meta'].includes(name))
    .sort()
    .join(' ');

test.each([
  ['ServiceRequest/{id}?_elements=priority,colour', 'intent priority status subject'],
  ['ServiceRequest/{id}?_summary=text', 'intent status subject'],
  ['Patient/{id}-patient?_elements=Patient.name.family, birthDate&_elements=gender', 'birthDate gender name'],
  ['Patient/{id}-patient?_summary=true', 'address birthDate gender identifier name telecom'],
  ['Observation/{id}-right-pressure?_elements=value', 'bodySite code status valueQuantity'],
  ['Task/{id}-task/_history/1?_elements=focus', 'focus intent status'],
  ['Binary/{id}-letter?_summary=true', 'contentType securityContext'],
  ['Binary/{id}-letter?_elements=data', 'contentType data'],
  ['Bundle/{id}?_elements=timestamp', 'timestamp type'],
])('%s gives %s, and is tagged', async (path, expected) => {
  const resource = await read(path.replace('{id}', await eers.submitted()));
  expect([elementsOf(resource), isTagged(resource)]).toEqual([expected, true]);
});

test('a search cuts down its matches, and what it includes only by a summary or by naming the type', async () => {
  const ids = [await eers.submitted(), await eers.submitted()];
  const search = `Task?focus=${ids.join()}&_include=Task:patient&_count=1`;
  const first = await read(`${search}&_elements=priority`);
  const second = await read(first.link[1].url.split('/R4/')[1]);
  for (const [index, page] of [first, second].entries()) {
    const [task, patient] = resourcesIn(page);
    expect([elementsOf(task), patient]).toEqual([
      'intent priority status',
      await read(`Patient/${ids[index]}-patient`),
    ]);
  }
  const named = resourcesIn(await read(`${search}&_elements=priority,Patient.birthDate`));
  expect(named.map(elementsOf)).toEqual(['intent priority status', 'birthDate']);
  expect(resourcesIn(await read(`${search}&_summary=true`)).map(isTagged)).toEqual([true, true]);
  expect(resourcesIn(await read(`${search}&_summary=false`)).map(isTagged)).toEqual([false, false]);
  expect(resourcesIn(await read(`Task/${ids[0]}-task/_history?_summary=text`)).map(elementsOf)).toEqual([
    'intent status',
  ]);
  keepForValidator('summaries', await read(`ServiceRequest?_id=${ids[0]}&_include:iterate=*&_summary=true`));
});

test('a Bundle’s summary has the summary of each part, and not the letter', async () => {
  const parts = resourcesIn(await read(`Bundle/${await eers.submitted()}?_summary=true`));
  expect([parts.every(isTagged), parts[0].note, parts.at(-1).data]).toEqual([true, undefined, undefined]);
});

test('STU3 is cut down too, and its summary keeps the notes that tell of an emergency or a withdrawal', async () => {
  const id = await eers.submitted({ 'patient.NHSNumber': '9990000034' });
  const { note, description, meta } = await read(`ReferralRequest/${id}?_summary=true`, 'STU3');
  expect([note.length > 0, description, meta.tag[0].system]).toEqual([
    true,
    undefined,
    'http://hl7.org/fhir/v3/ObservationValue',
  ]);
  const found = await read('Patient?identifier=9990000034&_elements=birthDate', 'STU3');
  expect(resourcesIn(found).map(elementsOf)).toEqual(['birthDate']);
});

test.each(['_summary=brief', '_summary=count', '_elements=a b'])('a read with %s is refused by name', async (query) => {
  await eers.fhir(`ServiceRequest/${await eers.submitted()}?${query}`).expect(400, new RegExp(query.split('=')[0]));
});

test('no mandatory, modifier or summary element of R4’s definitions is missing from our lists', () => {
  const definitions = resourcesIn(readJson('fhir/r4/profiles-resources.json'));
  for (const [type, { always, summary }] of Object.entries(R4_SUBSETS.types)) {
    const elements = definitions
      .find(({ resourceType, id }) => resourceType === 'StructureDefinition' && id === type)
      .snapshot.element.filter(({ path, base }) => path.split('.').length === 2 && base.path.startsWith(`${type}.`));
    // Medplum has added `Binary.url` to its copy of the definitions.
    const namesOf = (wanted) =>
      elements.filter((each) => wanted(each) && each.path !== 'Binary.url').map(({ path }) => /\.(\w+)/.exec(path)[1]);
    expect(always).toEqual(expect.arrayContaining(namesOf(({ min, isModifier }) => min > 0 || isModifier)));
    expect([...always, ...summary]).toEqual(expect.arrayContaining(namesOf(({ isSummary }) => isSummary)));
  }
});
