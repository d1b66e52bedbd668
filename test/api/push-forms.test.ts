import { useEers } from '../support/eers';
import { keepForValidator } from '../support/fhir';
import { fhirStore } from '../support/fhir-store';
import { pdfOfSize } from '../support/files';
import { until } from '../support/process';
import { pushesOf } from '../support/pushes';
import { answer, type Behaviour, reset, useReceivers } from '../support/receiver';

const eers = useEers();
const receiver = useReceivers();
const { refer, attempted, becomes, finished, results } = pushesOf(eers);

async function service(pushForm: string, config = { transactions: true }) {
  const server = fhirStore(config);
  const hospital = await receiver(server.store);
  const serviceID = await eers.service({ endpoint: `${hospital.url}/fhir`, pushForm });
  const posts = () => hospital.requests.filter(({ method }) => method === 'POST').map(({ body }) => JSON.parse(body));
  /** The next transactions get these behaviours, one each. Searches are answered as usual. */
  const onPosts = (...faults: Behaviour[]) => {
    hospital.script = [
      (response, request) => ((request.method === 'POST' && faults.shift()) || server.store)(response, request),
    ];
  };
  return { ...server, hospital, serviceID, posts, onPosts };
}

test('a server that limits conditional creates refuses the default form, and takes search-first', async () => {
  const { serviceID, all } = await service(undefined);
  const { id } = await refer(serviceID);
  expect([await finished(id), await results(id)]).toEqual([['failed'], ['HTTP 400']]);

  expect((await eers.cli('services', 'update', serviceID, '--push-form', 'other')).stderr).toContain('search-first');
  await eers.cli('services', 'update', serviceID, '--push-form', 'search-first');
  await eers.import('services', `id,name,ods,push form\n${serviceID},Renamed,ZZHOSP,\n`);
  await eers.cli('deliveries', 'retry', '--failed');
  await becomes(id, 'delivered');
  expect(await all('ServiceRequest')).toHaveLength(1);
});

describe('the search-first form', () => {
  test('stores 20 files once though a reply is lost, and then withdraws the receiver’s own copy', async () => {
    const { serviceID, hospital, repository, all, posts, onPosts, storeAndDropReply } = await service('search-first');
    onPosts(storeAndDropReply);
    const files = Array.from({ length: 20 }, (_, n) => pdfOfSize(1000 + n));
    const { id, withdraw } = await refer(serviceID, {}, files);
    expect(await finished(id)).toEqual(['delivered']);
    expect(hospital.requests.map(({ method }) => method)).toEqual(['GET', 'POST', 'GET']);
    expect(hospital.requests[2].headers['cache-control']).toBe('no-cache');
    expect((await eers.record(id)).delivery.state).toBe('delivered');

    const [request] = await all('ServiceRequest');
    const stored = await Promise.all(request.supportingInfo.slice(1, 21).map((each) => repository.readReference(each)));
    expect(stored.map(({ content }) => content[0].attachment.data).sort()).toEqual(
      files.map((file) => file.toString('base64')).sort(),
    );

    await repository.updateResource({ ...request, patientInstruction: 'Bring your glasses' });
    await withdraw();
    expect(await finished(id)).toEqual(['delivered', 'delivered']);
    expect([await all('ServiceRequest'), await all('Task')]).toMatchObject([
      [{ id: request.id, status: 'revoked', subject: request.subject, patientInstruction: 'Bring your glasses' }],
      [{ status: 'cancelled', statusReason: { text: 'Moved away' }, for: { reference: request.subject.reference } }],
    ]);
    const sent = posts()[0].entry.map(({ resource }) => resource.resourceType);
    for (const type of new Set(sent))
      expect([type, (await all(type)).length]).toEqual([type, sent.filter((each) => each === type).length]);
    keepForValidator('push-search-first', posts()[0]);
    keepForValidator('push-search-first-withdrawal', posts()[1]);
  });

  test('withdraws again if the receiver changes its copy meanwhile, or the reply is lost', async () => {
    const { serviceID, repository, all, onPosts, store, storeAndDropReply } = await service('search-first');
    const { id, withdraw } = await refer(serviceID);
    await finished(id);
    onPosts(async (response, request) => {
      await repository.updateResource({ ...(await all('ServiceRequest'))[0], patientInstruction: 'Theirs' });
      await store(response, request);
    }, storeAndDropReply);
    await withdraw();
    await finished(id);
    expect(await results(id)).toEqual(['HTTP 200', 'HTTP 412', expect.stringContaining('failed'), 'HTTP 200']);
    expect(await all('ServiceRequest')).toMatchObject([{ status: 'revoked', patientInstruction: 'Theirs' }]);
  });

  test('withdraws a referral that is stored late, and creates nothing for one that never is', async () => {
    const { serviceID, hospital, all, apply, store } = await service('search-first');
    const creates = new Map();
    hospital.script = [
      (response, request) => {
        const [{ request: asked, resource }] = JSON.parse(request.body || '{}').entry ?? [{}];
        if (asked?.method !== 'POST') return store(response, request);
        creates.set(resource.identifier[0].value, request);
        return reset(response, request);
      },
    ];
    const [late, lost] = [await refer(serviceID), await refer(serviceID)];
    for (const { id, withdraw } of [late, lost]) {
      await attempted(id);
      await withdraw();
      await until(async () => (await results(id)).includes('The search has not found the referral yet'));
    }
    await apply(creates.get(`urn:uuid:${late.id}`));
    await eers.backdate('deliveries', 'sent_at', lost.id, 3);

    expect([await finished(late.id), await finished(lost.id)]).toEqual([
      ['cancelled', 'delivered'],
      ['cancelled', 'cancelled'],
    ]);
    expect(await all('ServiceRequest')).toMatchObject([{ status: 'revoked' }]);
  });

  test('tells the clinician if a delivered referral cannot be found to withdraw', async () => {
    const { serviceID, repository } = await service('search-first');
    const { id, page, withdraw } = await refer(serviceID);
    await finished(id);
    repository.clear();
    await eers.backdate('deliveries', 'sent_at', id, 3);
    await withdraw();
    expect(await finished(id)).toEqual(['delivered', 'failed']);
    expect((await page.get()).text).toContain('The withdrawal has not reached the service');
  });

  const searchSet = (more: object) => answer(200, { resourceType: 'Bundle', type: 'searchset', ...more });
  const another = { resourceType: 'ServiceRequest', id: '1', identifier: [{ value: 'another' }] };

  test.each([
    ['waiting', 'not the result of a search', answer(200, '<h1>Down for maintenance</h1>')],
    ['waiting', 'not the result of a search', searchSet({ total: 1 })],
    ['waiting', 'HTTP 503 from the search', answer(503)],
    ['failed', 'HTTP 403 from the search', answer(403)],
    ['failed', 'does not search for a ServiceRequest by identifier', searchSet({ entry: [{ resource: another }] })],
  ])('is %s after "%s", and neither posts nor claims receipt (case %#)', async (state, result, behaviour) => {
    const { serviceID, hospital, posts } = await service('search-first');
    hospital.script = [behaviour];
    const { id, withdraw } = await refer(serviceID);
    expect(await attempted(id)).toContain(result);
    expect((await eers.record(id)).delivery.state).toBe(state);
    await withdraw();
    expect([await finished(id), posts()]).toEqual([[state === 'failed' ? 'failed' : 'cancelled'], []]);
  });

  test('does not take part of a referral for the whole', async () => {
    const { serviceID, onPosts, apply } = await service('search-first');
    onPosts(async (response, request) => {
      const [, result] = await apply(request);
      result['entry'].at(-1).response.status = '400';
      answer(200, result)(response, request);
    });
    const { id } = await refer(serviceID);
    expect(await finished(id)).toEqual(['failed']);
    const [push] = JSON.parse((await eers.cli('deliveries', 'list', '--referral', id, '--json')).stdout);
    await eers.cli('deliveries', 'retry', push.id);
    expect([await attempted(id, 2), await finished(id)]).toEqual([expect.stringContaining('only part'), ['failed']]);
  });

  test('gives a server time to commit after a gateway’s timeout', async () => {
    const { serviceID, onPosts } = await service('search-first');
    onPosts(answer(504));
    const { id } = await refer(serviceID);
    await attempted(id);
    const [{ due_at, sent_at }] = await eers.sql(`SELECT due_at, sent_at FROM deliveries WHERE referral_id = '${id}'`);
    expect(Date.parse(due_at) - Date.parse(sent_at)).toBeGreaterThanOrEqual(30_000);
  });
});

test.each([
  ['conditional', { transactions: false }],
  ['search-first', { transactions: true }],
])(
  'organisations do not multiply in the %s form, and each referral keeps its practice’s details',
  async (form, config) => {
    const { serviceID, all } = await service(form, config);
    const telephones = ['01632 960001', '01632 960002', '01632 960003'];
    const sent = await Promise.all(telephones.map((each) => refer(serviceID, { 'referrer.practice.telephone': each })));
    for (const { id } of sent) await becomes(id, 'delivered');

    expect(await all('Organization')).toEqual([]);
    const at = ({ contained }, { reference }) => contained.find(({ id }) => `#${id}` === reference);
    const roles = await all('PractitionerRole');
    expect(roles.map((role) => at(role, role.organization).telecom[0].value).sort()).toEqual(telephones);
    expect(roles[0].organization).toMatchObject({ identifier: { value: 'ZZOPT1' }, display: 'Sample Opticians' });
    const [patient] = await all('Patient');
    expect(at(patient, patient.generalPractitioner[1]).identifier).toEqual([patient.generalPractitioner[1].identifier]);
  },
);
