import { setTimeout as sleep } from 'node:timers/promises';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { hospitalOf, keepForValidator } from '../support/fhir';
import { fhirStore } from '../support/fhir-store';
import { FILES, pdfOfSize } from '../support/files';
import { freePort, launch, until } from '../support/process';
import { pushesOf } from '../support/pushes';
import { accept, answer, type Behaviour, hang, reset, useReceivers } from '../support/receiver';
import { onPostgres } from '../support/storage';

const eers = useEers();
const receiver = useReceivers();
const { becomes, results, attempted, hurry, refer, authorise, minutesToNextTry } = pushesOf(eers);

async function service(...script: Behaviour[]) {
  const hospital = await receiver(...script);
  const serviceID = await eers.serviceAt(`${hospital.url}/fhir`);
  const to = { ...TO_EYE_UNIT, serviceID, emergencyContact: 'Dr Oncall' };
  return Object.assign(hospital, { serviceID, to, send: (changes = {}) => eers.submitted(changes, to) });
}

const referralIn = ({ body }) => JSON.parse(body).entry[0].resource.identifier[0].value.replace('urn:uuid:', '');

test('a FHIR server stores the referral once though a reply is lost, and then its withdrawal', async () => {
  const { store, storeAndDropReply, all, repository } = fhirStore();
  const hospital = await service(storeAndDropReply, store);
  const { id, link } = await eers.create();
  await eers.attach(id, pdfOfSize(2_000_000));
  await eers.attach(id, FILES['image/png']);
  const page = await eers.open(link);
  await eers.submit(id, hospital.to).expect(200);
  await becomes(id, 'delivered');
  await page.get().expect(/<strong>Delivered<\/strong> on/);
  expect(hospital.requests[1].at - hospital.requests[0].at).toBeGreaterThan(1900);
  expect(hospital.requests[1]).toMatchObject({ url: '/fhir', body: hospital.requests[0].body });

  const [request] = await all('ServiceRequest');
  expect((await repository.readReference(request.subject)).birthDate).toBe('1948-12-01');
  const [letter, large, small] = await Promise.all(
    request.supportingInfo.slice(0, 3).map((each) => repository.readReference(each)),
  );
  expect([letter, large, small].map(({ content }) => content[0].attachment.data)).toEqual([
    (await eers.letter(id)).toString('base64'),
    undefined,
    FILES['image/png'].toString('base64'),
  ]);
  await eers.get(new URL(large.content[0].attachment.url).pathname, eers.hospitalKey).responseType('blob').expect(200);

  await page.post('/withdraw', { reason: 'Seen privately' }).expect(303);
  await attempted(id, 3);
  expect([await all('ServiceRequest'), await all('Task')]).toMatchObject([
    [{ id: request.id, status: 'revoked', subject: request.subject }],
    [{ status: 'cancelled', statusReason: { text: 'Seen privately' } }],
  ]);
  const sent = JSON.parse(hospital.requests[0].body).entry.map(({ resource }) => resource.resourceType);
  for (const type of new Set(sent))
    expect([type, (await all(type)).length]).toEqual([type, sent.filter((each) => each === type).length]);
  keepForValidator('push', JSON.parse(hospital.requests[0].body));
  keepForValidator('push-withdrawal', JSON.parse(hospital.requests[2].body));
});

const partly = (response, request) => {
  const entry = JSON.parse(request.body).entry.map((_, n) => ({ response: { status: n === 1 ? '400' : '201' } }));
  return answer(200, { resourceType: 'Bundle', type: 'transaction-response', entry })(response, request);
};

test.each([
  ['HTTP 500', answer(500, 'Ms Fictional is not known')],
  ['HTTP 408', answer(408)],
  ['HTTP 409', answer(409)],
  ['HTTP 429', answer(429)],
  ['HTTP 502', answer(502, '', { 'X-Note': Buffer.from('Down – sorry').toString('latin1') })],
  ['The connection failed', reset],
  ['not a successful transaction-response', answer(200, '<h1>Down for maintenance</h1>')],
  [
    'not a successful transaction-response',
    answer(200, { resourceType: 'Bundle', type: 'transaction-response', entry: [] }),
  ],
  ['not a successful transaction-response', partly],
  ['The reply was too large', answer(200, ' '.repeat(9_000_000))],
])('"%s" is recorded and tried again (case %#)', async (result, behaviour) => {
  const id = await (await service(behaviour, accept)).send();
  await attempted(id, 1);
  await hurry(id);
  await becomes(id, 'delivered');
  expect(await results(id)).toEqual([expect.stringContaining(result), 'HTTP 200']);
  expect(eers.server.output.stdout).not.toContain('Fictional');
});

test.each([
  ['600', 'notUrgent', 10],
  ['300000', 'notUrgent', 60],
  ['600', 'emergencyASAP', 5],
])('Retry-After: %s is obeyed up to our longest wait, so %s waits %d minutes', async (seconds, urgent, minutes) => {
  const hospital = await service(answer(503, '', { 'Retry-After': seconds }));
  const { id, page } = await refer(hospital.serviceID, { urgent });
  await attempted(id);
  expect(await minutesToNextTry(id)).toBe(minutes);
  await page.get().expect(/Waiting to be delivered/);
});

test('a push fails for good on a redirect, which is not followed, or when its retry period ends', async () => {
  const elsewhere = await receiver(accept);
  const redirected = await (await service(answer(307, '', { Location: elsewhere.url }))).send();
  await becomes(redirected, 'failed');
  expect([await results(redirected), elsewhere.requests]).toEqual([['HTTP 307: redirects are not followed'], []]);

  const tired = await (await service(answer(500))).send();
  await attempted(tired, 1);
  await eers.backdate('deliveries', 'retry_until', tired, 0);
  await hurry(tired);
  await becomes(tired, 'failed');
});

test('a refusal is shown to the clinician and to the operator, who can fix the cause and retry', async () => {
  const hospital = await service(answer(404));
  const { id, link } = await eers.create();
  await eers.submit(id, hospital.to).expect(200);
  await becomes(id, 'failed');
  expect((await eers.open(link)).text).toMatch(
    /could not be delivered.*Send to another service.*Telephone the service.*print the letter/s,
  );

  const [failed] = JSON.parse(
    (await eers.cli('deliveries', 'list', '--state', 'failed', '--referral', id, '--json')).stdout,
  );
  const mended = await receiver(accept);
  await eers.cli('services', 'update', hospital.serviceID, '--endpoint', `${mended.url}/`);
  await eers.cli('deliveries', 'retry', failed.id);
  await becomes(id, 'delivered');
  expect((await eers.cli('deliveries', 'show', failed.id)).stdout).toMatch(
    /referral +delivered +2.*HTTP 404\n2 .*HTTP 200/s,
  );
});

test('a referral that could not be delivered can go elsewhere, which withdraws it', async () => {
  // The first try may have been stored, so the service must hear of the withdrawal.
  const hospital = await service(answer(500), answer(403));
  const { id, link } = await eers.create();
  await eers.submit(id, hospital.to).expect(200);
  await becomes(id, 'failed');
  await (await eers.open(link)).post('/elsewhere').expect(303);
  await eers.submit((await eers.record(id)).replacedBy).expect(200);
  await attempted(id, 3);
  expect(JSON.parse(hospital.requests[2].body).entry[0].resource.status).toBe('revoked');
});

test('a receiver that hangs holds up no other, and its emergency goes before its backlog', async () => {
  const held = [];
  const slow = await service((response, request) => held.push(() => accept(response, request)));
  // The receiver's four slots must be filled first. Otherwise the emergency rightly takes one, and is not the fifth to arrive.
  for (let n = 0; n < 4; n++) await slow.send();
  await until(() => held.length === 4);
  for (let n = 0; n < 2; n++) await slow.send();
  const emergency = await slow.send({ urgent: 'emergencyASAP' });
  await becomes(await (await service(accept)).send(), 'delivered');
  expect(slow.requests).toHaveLength(4);

  held.pop()();
  await until(() => slow.requests.length === 5);
  expect(referralIn(slow.requests[4])).toBe(emergency);
  slow.script = [accept];
  for (const release of held) release();
});

describe('credentials', () => {
  test('a static header is sent, and is neither stored in the clear nor listed', async () => {
    const hospital = await service(accept);
    await authorise(hospital.serviceID, 'Bearer open-sesame\n', '--header', 'Authorization');
    await becomes(await hospital.send(), 'delivered');
    expect(hospital.requests[0].headers.authorization).toBe('Bearer open-sesame');
    expect(JSON.stringify(await eers.sql('SELECT * FROM services')) + eers.server.output.stdout).not.toContain(
      'sesame',
    );
  });

  test('an OAuth token is kept until it expires or is refused', async () => {
    const grant = (access_token: string, expires_in: unknown) => answer(200, { access_token, expires_in });
    const tokens = await receiver(
      grant('one', '599'),
      grant('two', 0.001),
      grant('three', 3600),
      answer(400, { error: 'invalid_client', error_description: 'p:ss is wrong' }),
    );
    const hospital = await service(accept, accept, answer(401), accept, accept, answer(401));
    await authorise(
      hospital.serviceID,
      'p:ss',
      '--token-url',
      `${tokens.url}/token`,
      '--client-id',
      'eers',
      '--scope',
      'system/*.c',
    );
    for (let n = 0; n < 4; n++) await becomes(await hospital.send(), 'delivered');

    expect(hospital.requests.map(({ headers }) => headers.authorization.slice(7))).toEqual([
      'one',
      'one',
      'one',
      'two',
      'three',
    ]);
    expect(tokens.requests[0]).toMatchObject({
      headers: { authorization: `Basic ${btoa('eers:p%3Ass')}` },
      body: 'grant_type=client_credentials&scope=system%2F*.c',
    });
    const refused = await hospital.send();
    await becomes(refused, 'failed');
    expect(await results(refused)).toEqual(['HTTP 400 from the token server (invalid_client)']);
  });

  test.each([
    ['HTTP 401 from the token server (public_key error)', answer(401, { error: 'public_key error' })],
    ['HTTP 400 from the token server', answer(400, { error: 'sesame is wrong' })],
    ['HTTP 400 from the token server', answer(400, { error: '<b>9990000018</b>' })],
    ['HTTP 400 from the token server', answer(400, ' '.repeat(100_000))],
    ['The token server gave no token (invalid_scope)', answer(200, { error: 'invalid_scope' })],
    ['HTTP 403 (insufficient_scope)', answer(200, { access_token: 'narrow' })],
  ])('the operator is shown an OAuth error’s code, and nothing more: %s (case %#)', async (result, behaviour) => {
    const challenge = 'Bearer error="insufficient_scope", error_description="Not for Ms Fictional"';
    const hospital = await service(answer(403, '', { 'WWW-Authenticate': challenge }));
    await authorise(
      hospital.serviceID,
      'sesame',
      '--token-url',
      (await receiver(behaviour)).url,
      '--client-id',
      'eers',
    );
    expect(await attempted(await hospital.send())).toBe(result);
  });

  test('a token server’s Retry-After is capped too', async () => {
    const [hospital, tokens] = [await service(accept), await receiver(answer(429, '', { 'Retry-After': '300000' }))];
    await authorise(hospital.serviceID, 'sesame', '--token-url', tokens.url, '--client-id', 'eers');
    const id = await hospital.send({ urgent: 'emergencyASAP' });
    await attempted(id);
    expect(await minutesToNextTry(id)).toBe(5);
  });
});

describe('a service with no endpoint', () => {
  const isDelivered = async (id: string) => (await eers.record(id)).delivery.state === 'delivered';

  test.each([
    [true, 'ServiceRequest/{id}'],
    [true, 'Bundle/{id}'],
    [true, 'Binary/{id}-letter'],
    [true, 'ServiceRequest?_id={id}'],
    [true, 'Task?focus={id}&_include=Task:focus'],
    [false, 'Task?focus={id}'],
    [false, 'ServiceRequest?_id={id}&_summary=count'],
  ])('counts as having received the referral (%s) after GET %s', async (expected, path) => {
    const id = await eers.submitted();
    await eers.fhir(path.replace('{id}', id)).expect(200);
    expect(await isDelivered(id)).toBe(expected);
  });

  test('has received the referral once it updates the Task, and until then the page shows it as waiting', async () => {
    const { id, link } = await eers.create();
    await eers.submit(id).expect(200);
    expect((await eers.open(link)).text).toContain('Waiting for the service to collect it');
    await hospitalOf(eers).move(id, 'received');
    expect([await isDelivered(id), await results(id)]).toEqual([true, []]);
  });
});

test('a push cut off by a stop is sent again at the next start', async () => {
  const hospital = await service(hang, accept);
  const id = await hospital.send();
  await until(() => hospital.requests.length === 1);
  expect((await eers.server.signal('SIGTERM')).code).toBe(0);
  await eers.start();
  await becomes(id, 'delivered');
  expect(await results(id)).toEqual(['No reply in time', 'HTTP 200']);
});

if (onPostgres) {
  test('two instances share the work, and none is sent twice', async () => {
    const port = await freePort();
    const second = launch(['serve'], { ...eers.env, PORT: String(port) });
    try {
      await second.ready(`http://127.0.0.1:${port}`);
      const hospital = await service((response, request) => sleep(1000).then(() => accept(response, request)));
      const ids = await Promise.all(Array.from({ length: 24 }, () => hospital.send()));
      for (const id of ids) await becomes(id, 'delivered');
      expect(hospital.requests.map(referralIn).sort()).toEqual(ids.sort());
      expect(second.output.stdout).toContain('"msg":"delivery"');
    } finally {
      await second.signal('SIGKILL');
    }
  });
}
