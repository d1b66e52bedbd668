import { useEers } from '../support/eers';
import { appointmentFor, hospitalOf, letterSaying, replacing } from '../support/fhir';

const eers = useEers();
const hospital = hospitalOf(eers);

const SYSTEM = 'https://hospital.example.org/pas';
const identified = (value: string) => ({ identifier: [{ system: SYSTEM, value }] });
const createUnless = (criteria: string, resource: object, as = hospital) =>
  as.create(resource).set('If-None-Exist', criteria);

describe.each([
  ['Appointment', (id: string, words: string, more = {}) => appointmentFor(id, { description: words, ...more })],
  ['DocumentReference', letterSaying],
])('If-None-Exist on an %s', (type, resourceFor) => {
  test('creates one however the requests differ or race, and answers the rest with it', async () => {
    const id = await eers.submitted();
    const query = `identifier=${SYSTEM}|${id}`;
    const forms = [query, `?${query}`, `${type}?${query}`, `${eers.url}/fhir/R4/${type}?${query.replace('|', '%7C')}`];
    const answers = await Promise.all(
      forms.map((criteria, n) => createUnless(criteria, resourceFor(id, `Attempt ${n}`, identified(id)))),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201]);
    expect(new Set(answers.map(({ headers }) => headers.location)).size).toBe(1);
    expect((await eers.record(id)).timeline).toHaveLength(2);
    await createUnless(`identifier=${SYSTEM}|another-${id}`, resourceFor(id, 'Another')).expect(201);
  });

  test('is a 412 if it matches several, or another referral’s, and never sees another provider’s', async () => {
    const [id, otherId] = [await eers.submitted(), await eers.submitted()];
    const criteria = `identifier=${SYSTEM}|${id}`;
    await hospital.create(resourceFor(id, 'First', identified(id))).expect(201);
    await createUnless(criteria, resourceFor(otherId, 'Other')).expect(412, /another referral/);
    await hospital.create(resourceFor(id, 'Second', identified(id))).expect(201);
    await createUnless(criteria, resourceFor(id, 'Third')).expect(412, /more than one/);

    const elsewhere = hospitalOf(eers, await eers.newKey('elsewhere', { role: 'provider', odsCodes: ['ZZELSE'] }));
    const theirs = await eers.submitted(
      { referTo: { adultClinic: 'glaucoma' } },
      { serviceID: 'glaucoma-only', consent: { givenBy: 'patient' } },
    );
    await createUnless(criteria, resourceFor(theirs, 'Theirs'), elsewhere).expect(201);
  });

  test('is refused by name unless every criterion is supported', async () => {
    const id = await eers.submitted();
    for (const criteria of ['colour=red', 'status=booked&identifier=', '_count=1', 'date=soon', 'Patient?identifier=1'])
      await createUnless(criteria, resourceFor(id, 'Any'))
        .set('Prefer', 'handling=lenient')
        .expect(400, /If-None-Exist: /);
    expect((await eers.record(id)).timeline).toHaveLength(1);
  });
});

test('accepts any search as its condition, even after the Task has ended', async () => {
  const id = await eers.submitted();
  const criteria = `based-on=ServiceRequest/${id}&status=booked`;
  const { body } = await createUnless(criteria, appointmentFor(id)).expect(201);
  await hospital.move(id, 'rejected', { statusReason: { text: 'Full' } });
  await createUnless(criteria, appointmentFor(id, { comment: 'Again' })).expect(200, body);
});

test('a correction is refused, and not quietly dropped, if its condition matches the letter that it replaces', async () => {
  const id = await eers.submitted();
  const { body: wrong } = await hospital.create(letterSaying(id, 'RIGHT', identified(id))).expect(201);
  const correction = letterSaying(id, 'LEFT', { ...identified(id), ...replacing(wrong) });
  await createUnless(`identifier=${id}`, correction).expect(422, /would be lost/);
});
