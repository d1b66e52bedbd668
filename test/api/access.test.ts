import { once } from 'node:events';
import { request } from 'node:http';
import { refreshIn, TO_EYE_UNIT, useEers } from '../support/eers';
import { FULL_REFERRAL, referral } from '../support/referrals';

describe('keys', () => {
  const eers = useEers();
  const newKey = async (...flags: string[]) =>
    JSON.parse((await eers.cli('keys', 'create', ...flags, '--json')).stdout);

  test('a missing, unknown or provider’s key is refused with each route’s own error', async () => {
    const { id } = await eers.create();
    for (const key of ['', 'eers_unknown', eers.hospitalKey]) {
      await eers
        .post('/referrals', '{', key)
        .expect(401, { errorCode: 'E0010', errorMessage: 'Authentication failed' });
      const refusal = { errorCode: 'E0010', errorMessage: 'The API-KEY is invalid' };
      await eers.get(`/referral/${id}/status`, key).expect(401, refusal);
      await eers.get(`/referral/${id}`, key).expect(401, refusal);
      await eers.post(`/referral/${id}/submit`, TO_EYE_UNIT, key).expect(401, refusal);
    }
  });

  test('the refusal comes before the body is read', async () => {
    const unfinished = request(`${eers.url}/referrals`, { method: 'POST', headers: { 'Content-Length': 1000 } });
    unfinished.write('{');
    const [response] = await once(unfinished, 'response');
    unfinished.destroy();
    expect(response.statusCode).toBe(401);
  });

  test('another client’s referral is reported as not found', async () => {
    const [{ id }, other] = [await eers.create(), await eers.newKey('other-pms')];
    await eers.get(`/referral/${id}/status`, other).expect(404);
    await eers.get(`/referral/${id}`, other).expect(404);
    await eers.post(`/referral/${id}/submit`, TO_EYE_UNIT, other).expect(404);
    for (const below of ['services', 'attachments']) await eers.get(`/referral/${id}/${below}`, other).expect(404);
    await eers.post(`/referral/${id}/link`, '', other).expect(404);
    expect(await eers.status(id)).toBe('incomplete');
  });

  test('a client limited to some practices refers for those alone', async () => {
    const { key } = await newKey('--client', 'chain', '--ods', 'zzopt1', '--ods', 'ZZOPT2');
    await eers.post('/referrals', FULL_REFERRAL, key).expect(201);
    const { body } = await eers
      .post('/referrals', referral({ 'referrer.practice.ODSCode': 'ZZOPT3' }), key)
      .expect(401);
    expect(body).toMatchObject({ errorCode: 'E0010', errorMessage: 'Authentication failed' });
  });

  test('a client rotates its key while the server runs, and keeps its referrals', async () => {
    const old = await newKey('--client', 'rotating');
    const { referralID } = (await eers.post('/referrals', FULL_REFERRAL, old.key).expect(201)).body;
    const fresh = await newKey('--client', 'rotating');
    expect((await eers.cli('keys', 'revoke', old.id)).code).toBe(0);
    await eers.get(`/referral/${referralID}/status`, old.key).expect(401);
    await eers.get(`/referral/${referralID}/status`, fresh.key).expect(200);

    const listed = JSON.parse((await eers.cli('keys', 'list', '--json')).stdout).filter(
      ({ client }) => client === 'rotating',
    );
    expect(listed).toMatchObject([
      { id: old.id, revokedAt: expect.any(String) },
      { id: fresh.id, revokedAt: null },
    ]);
  });

  test('no key, link token or cookie is stored or listed', async () => {
    const { link } = await eers.create();
    const { cookie } = await eers.open(link);
    const tables = await Promise.all(
      ['api_keys', 'referral_links', 'browser_sessions'].map((name) => eers.sql(`SELECT * FROM ${name}`)),
    );
    const visible = JSON.stringify(tables) + (await eers.cli('keys', 'list')).stdout;
    for (const secret of [eers.pmsKey, link, cookie]) expect(visible).not.toContain(secret.slice(-43));
  });

  test('a link sets a cookie for its own referral, and moves on to a URL without its token', async () => {
    const { id, link } = await eers.create();
    const { headers, text } = await eers.http.get(new URL(link).pathname).expect(200);
    expect(refreshIn(text)).toBe(`/complete/${id}`);
    expect(headers['set-cookie'][0]).toMatch(new RegExp(`; Path=/complete/${id}; HttpOnly; SameSite=Lax$`));
    expect(headers).toMatchObject({ 'cache-control': 'no-store', 'referrer-policy': 'no-referrer' });
  });

  test('the ID alone opens nothing, and nor does another referral’s cookie', async () => {
    const id = await eers.submitted();
    const { cookie } = await eers.open((await eers.create()).link);
    for (const path of [
      `/open/${id}`,
      ...['', '/letter.pdf', '/change/patient', '/close', '/attachments'].map((page) => `/complete/${id}${page}`),
    ]) {
      for (const sent of ['', cookie, `eers_session=${id}`]) {
        expect((await eers.http.get(path).set('Cookie', sent).expect(404)).text).not.toContain('Fictional');
      }
    }
  });
});

describe('behind a proxy, with a rate limit', () => {
  const eers = useEers({ EERS_PUBLIC_URL: 'https://eers.example.org/north', EERS_RATE_LIMIT: '3' });

  test('addresses come from the public URL, and the cookie is secure', async () => {
    const { id, link } = await eers.create();
    expect(link).toMatch(/^https:\/\/eers\.example\.org\/north\/open\//);
    const { headers, text } = await eers.http.get(link.split('/north')[1]).expect(200);
    expect(refreshIn(text)).toBe(`/north/complete/${id}`);
    expect(headers['set-cookie'][0]).toContain(`Path=/north/complete/${id}; HttpOnly; Secure`);
  });

  test('a client over its limit is told to wait, and another is not', async () => {
    const busy = await eers.newKey('busy');
    const responses = await Promise.all(Array.from({ length: 60 }, () => eers.get('/referral/x/status', busy)));
    const refused = responses.find(({ status }) => status === 429);
    expect([refused.body.errorCode, refused.headers['retry-after']]).toEqual(['E1007', '1']);
    await eers.post('/referrals', FULL_REFERRAL).expect(201);
  });
});
