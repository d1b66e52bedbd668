import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { Eers, TO_EYE_UNIT, useEers } from '../support/eers';
import { hospitalOf, replyTo } from '../support/fhir';
import { wholeJourney } from '../support/journey';
import { until } from '../support/process';
import { answer, useReceivers } from '../support/receiver';
import { FULL_REFERRAL, referral } from '../support/referrals';
import { administer, onPostgres } from '../support/storage';

const TOKEN = 'a-token-for-the-metrics-of-this-test';
const SETTINGS = { EERS_METRICS_TOKEN: TOKEN, EERS_DATABASE_WAIT_SECONDS: '3', EERS_LOG_LEVEL: 'debug' };
const receiver = useReceivers();

describe('routes', () => {
  const eers = useEers(SETTINGS);

  test('the home page says what this is, and leads to the API’s documentation', async () => {
    await eers.http.get('/').expect(200, /Eyecare electronic Referral Service[^]*href="\/docs"/);
    await eers.http.get('/docs').expect(200, /swagger-ui/);
    await eers.http.get('/health/live').expect(200);
    await eers.http
      .get('/nowhere')
      .accept('text/html')
      .expect(404, /Page not found/);
  });

  test('a trailing slash leads to the same route', async () => {
    const { referralID: id, referralURL } = (await eers.post('/referrals/', FULL_REFERRAL).expect(201)).body;
    const page = await eers.open(`${referralURL}/`);
    for (const below of ['/', '/attachments/', '/close/?a=1']) await page.get(below).expect(200);
    await page.post('/submit/', { serviceID: 'eye-unit', 'consent.givenBy': 'patient' }).expect(303);
    await eers.get(`/referral/${id}/status/`).expect(200, { referralStatus: 'submitted' });
    await eers.get(`/referral/${id}/`).expect(200);

    for (const path of ['metadata/', `ServiceRequest/${id}/`, `Task/${id}-task/_history/`, `Binary/${id}-letter/`])
      await eers.fhir(path).expect(200);
    expect((await eers.fhir(`ServiceRequest/?_id=${id}`).expect(200)).body.total).toBe(1);
    await hospitalOf(eers).send('post', 'DocumentReference/', replyTo(id)).expect(201);
    for (const path of ['/fhir/STU3/metadata/', '/health/ready/', '/openapi.json/'])
      await eers.http.get(path).expect(200);
  });

  test.each(['/docs', '/docs/', '/docs/?from=home'])('the scripts of %s are where it says', async (path) => {
    const { text } = await eers.http.get(path).expect(200);
    const scripts = [...text.matchAll(/<script src="(.*?)"/g)].map(([, src]) => new URL(src, eers.url + path).pathname);
    expect(scripts).toContain('/docs/swagger-ui-bundle.js');
    for (const script of scripts) await eers.http.get(script).expect(200);
  });
});

// These tests count a server's requests, read its whole log or stop it.
describe('with a new server for each test', () => {
  const eers = new Eers();
  beforeEach(() => eers.setUp(SETTINGS));
  afterEach(() => eers.tearDown());
  const metrics = async () => (await eers.http.get('/metrics').auth(TOKEN, { type: 'bearer' }).expect(200)).text;

  test('logs are JSON with a request ID, and a journey with errors leaves no patient, key or token in them or in the metrics', async () => {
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
    await page.get('/letter.pdf').expect(200);
    await eers.http.get(`${new URL(link).pathname}x`).expect(404);
    await eers.get(`/referral/${id}`, `${eers.pmsKey}x`).expect(401);
    await eers.attach(id, Buffer.from('Fictional'), { eye: 'Fictional' }, 'Fictional.exe').expect(409);
    await eers.fhir('Patient?name=Fictional&birthdate=1948-12-01&identifier=9990000026').expect(200);
    await eers.fhir('Patient?Fictional=9990000026').expect(400);
    await hospitalOf(eers)
      .create(replyTo(id, { status: 'Fictional' }))
      .expect(400);
    const hospital = await receiver(answer(503, 'Fictional is not known here', { 'Retry-After': '3600' }));
    await wholeJourney(eers, {}, { ...TO_EYE_UNIT, serviceID: await eers.serviceAt(hospital.url) });
    await until(() => eers.server.output.stdout.includes('"msg":"delivery"'));
    const last = await eers.fhir(`Bundle/${id}`).expect(200);

    const { output } = eers.server;
    await until(() => output.stdout.includes(last.headers['x-request-id']));
    const lines = output.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.filter(({ requestId }) => requestId === fault.headers['x-request-id'])).toMatchObject([
      {
        level: 'error',
        error: {
          name: expect.stringMatching(/^(SqliteError|QueryFailedError)$/),
          code: expect.stringMatching(/^(SQLITE_ERROR|42P01)$/),
        },
      },
      { level: 'info', method: 'POST', route: '/referral/:referralID/submit', status: 500 },
    ]);
    const tokens = [eers.pmsKey, eers.hospitalKey, link, page.cookie].map((secret) => secret.slice(-43));
    const { patient, guardian } = FULL_REFERRAL;
    const details = [
      'Fictional',
      'Siân',
      'Misty',
      patient.NHSNumber,
      patient.dateOfBirth,
      patient.mobile,
      patient.email,
      patient.address.postcode,
      guardian.name.family,
    ];
    const told = output.stdout + (await metrics());
    for (const secret of [...details, ...tokens, TOKEN, page.hidden.csrf]) expect(told).not.toContain(secret);
    expect(output.stderr).toBe('');
  });

  test('the metrics report requests, latency, referrals and the outbox', async () => {
    const hospital = await receiver(answer(503, 'Busy', { 'Retry-After': '3600' }));
    await eers.submitted({}, { ...TO_EYE_UNIT, serviceID: await eers.serviceAt(hospital.url) });
    await eers.submitted();
    await eers.post('/referrals', '{').expect(400);
    await eers.post('/referrals', referral({ urgent: 'Fictional' })).expect(422);
    await until(() => eers.server.output.stdout.includes('"msg":"delivery"'));

    const figures = Object.fromEntries(
      (await metrics()).split('\n').map((line) => [line.replace(/ \S+$/, ''), Number(line.split(' ').at(-1))]),
    );
    expect(figures).toMatchObject({
      'eers_requests_total{method="POST",route="/referrals",status="201"}': 2,
      'eers_request_seconds_count{method="POST",route="/referrals"}': 4,
      'eers_referrals{status="submitted"}': 2,
      'eers_referrals{status="incomplete"}': 0,
      'eers_deliveries{state="waiting"}': 1,
      eers_database_up: 1,
      eers_log_lines_dropped_total: 0,
    });
    expect(figures['eers_oldest_delivery_seconds']).toBeGreaterThan(0);
  });

  test('while the database is unavailable the answer is 503, and the service recovers by itself', async () => {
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

  test('SIGTERM lets a request in progress finish, takes no more, and exits cleanly', async () => {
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
});
