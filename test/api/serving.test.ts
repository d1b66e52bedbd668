import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { until } from '../support/process';
import { FULL_REFERRAL, referral } from '../support/referrals';
import { administer, onPostgres } from '../support/storage';

const eers = useEers();

test('the home page says what this is, and leads to the API’s documentation', async () => {
  await eers.http.get('/').expect(200, /Eyecare electronic Referral Service[^]*href="\/docs"/);
  await eers.http.get('/docs').expect(200, /swagger-ui/);
  await eers.http.get('/health/live').expect(200);
  await eers.http
    .get('/nowhere')
    .accept('text/html')
    .expect(404, /Page not found/);
});

test('logs are JSON with a request ID, and a journey with errors leaves no patient, key or token in them', async () => {
  const { id, link } = await eers.create();
  const page = await eers.open(link);
  await eers.post('/referrals', referral({ urgent: 'Fictional' })).expect(422);
  await eers.post('/referrals', '{"Fictional').expect(400);
  await eers.get('/9990000026?name=Fictional').set('X-Request-ID', 'Fictional').expect(404);
  await eers.sql('ALTER TABLE letters RENAME TO lost');
  const fault = await eers
    .submit(id, TO_EYE_UNIT)
    .expect(500, { errorCode: 'E1009', errorMessage: 'Internal server error' });
  await page.post('/submit', { serviceID: 'eye-unit', 'consent.givenBy': 'patient' }).expect(500, /Do not assume/);
  await eers.sql('ALTER TABLE lost RENAME TO letters');
  await eers.submit(id).expect(200);
  const last = await eers.fhir(`Bundle/${id}`).expect(200);

  const { output } = eers.server;
  await until(() => output.stdout.includes(last.headers['x-request-id']));
  const lines = output.stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.filter(({ requestId }) => requestId === fault.headers['x-request-id'])).toMatchObject([
    { level: 'error', error: { name: 'QueryFailedError' } },
    { level: 'info', method: 'POST', route: '/referral/:referralID/submit', status: 500 },
  ]);
  const tokens = [eers.pmsKey, eers.hospitalKey, link, page.cookie].map((secret) => secret.slice(-43));
  for (const secret of ['Fictional', '9990000026', '1948-12-01', 'Misty', ...tokens])
    expect(output.stdout).not.toContain(secret);
  expect(output.stderr).toBe('');
});

test('while the database is away the answer is 503, and the service recovers by itself', async () => {
  const attempt = () => eers.post('/referrals', FULL_REFERRAL);
  let response;
  if (onPostgres) {
    const { name } = eers.storage;
    await administer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
    await administer(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`);
    response = await attempt();
    await eers.http.get('/health/ready').expect(503);
    await administer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  } else {
    // Another process holds the write lock for longer than the server will wait.
    response = await eers.database.write(attempt);
  }
  expect([response.status, response.body.errorCode]).toEqual([503, 'E1010']);
  await attempt().expect(201);
});

test('SIGTERM lets a request in hand finish, takes no more, and exits cleanly', async () => {
  const headers = { 'api-key': eers.pmsKey, Expect: '100-continue' };
  const inHand = request(`${eers.url}/referrals`, { method: 'POST', headers, agent: new Agent({ keepAlive: true }) });
  await once(inHand, 'continue');

  const ended = eers.server.signal('SIGTERM');
  await until(() =>
    fetch(`${eers.url}/health/live`).then(
      () => false,
      () => true,
    ),
  );
  inHand.end(JSON.stringify(FULL_REFERRAL));
  const [response] = await once(inHand, 'response');
  const { referralID } = JSON.parse(Buffer.concat(await response.toArray()).toString());

  expect([response.statusCode, (await ended).code]).toEqual([201, 0]);
  await eers.start();
  expect(await eers.status(referralID)).toBe('incomplete');
});
