import { hashToken } from '../../src/access/tokens';
import { useEers } from '../support/eers';
import { everyRow } from '../support/journey';
import {
  authenticatorIn,
  browserWith,
  enrol,
  invite,
  PASSWORD,
  postForm,
  signedIn,
  tokenIn,
  wordsIn,
} from '../support/staff';

const eers = useEers({ EERS_SIGN_IN_ADDRESS_LIMIT: '25' });
beforeEach(() => eers.sql('DELETE FROM sign_in_attempts'));

let count = 0;
async function newPerson(...role: [('triage' | 'practice' | 'booking')?, ...string[]]) {
  const email = `person${++count}@example.org`;
  return { email, ...(await enrol(eers, await invite(eers, email, ...role), email)) };
}

const signIn = (email: string, code: string, password = PASSWORD, query = '') =>
  postForm(eers, `/sign-in${query}`, { email, password, code });
const nextCode = ({ app }) => app.generate({ timestamp: Date.now() + 30_000 });
const problemIn = ({ status, text }) => [status, /There is a problem (.*?) Sign in/.exec(wordsIn(text))?.[1]];
const changeSession = ({ token }, change: string) =>
  eers.sql(`UPDATE staff_sessions SET ${change} WHERE token_hash = '${hashToken(token)}'`);

describe('an invitation', () => {
  test('makes an account and signs it in, once, and no secret is stored or logged as it was typed', async () => {
    const path = await invite(eers, 'first@example.org');
    const person = await enrol(eers, path, 'first@example.org');

    expect(await person.read('/account')).toContain('Triage at ZZHOSP');
    await eers.http.get(path).expect(404);
    const kept = JSON.stringify(await everyRow(eers.database)) + eers.server.output.stdout;
    expect(kept).toContain('$argon2id$');
    for (const secret of [
      PASSWORD,
      person.token,
      person.app.secret.base32,
      person.recoveryCodes[0],
      path.split('/')[2],
    ])
      expect(kept).not.toContain(secret);
  });

  test('refuses a common password or a wrong code, and still works afterwards', async () => {
    const path = await invite(eers, 'careful@example.org');
    const app = authenticatorIn((await eers.http.get(path)).text);
    const attempt = (password: string, code = app.generate()) =>
      postForm(eers, path, { email: 'careful@example.org', password, code });

    for (const password of ['short', 'Password123!', 'Nia Notional'])
      expect((await attempt(password).expect(422)).text).toContain('Enter a password');
    await attempt(PASSWORD, 'abcdef').expect(422);
    await attempt(PASSWORD).expect(200);
  });

  test('expires', async () => {
    const path = await invite(eers, 'late@example.org');
    await eers.sql(`UPDATE staff_invitations SET expires_at = '2020-01-01' WHERE email = 'late@example.org'`);
    expect((await eers.http.get(path).expect(404)).text).toContain('This invitation does not work');
  });

  test('never sets an existing account’s credentials, and attaches nothing by its address', async () => {
    const owner = await newPerson('triage');
    const path = await invite(eers, owner.email, 'practice');
    const app = authenticatorIn((await eers.http.get(path)).text);

    const taken = await postForm(eers, path, {
      email: owner.email,
      password: 'thieves prefer tangerines',
      code: app.generate(),
    }).expect(422);
    expect(tokenIn(taken)).toBeUndefined();
    await owner.get('/practice').expect(404);
    await signIn(owner.email, nextCode(owner)).expect(303);

    await owner.post(path).expect(303);
    expect(await owner.read('/account')).toMatch(/Triage at ZZHOSP Practice at ZZOPT1/);
  });
});

describe('signing in', () => {
  test('takes each code and each recovery code once', async () => {
    const person = await newPerson();
    await signIn(person.email, person.usedCode).expect(422);
    for (const code of [nextCode(person), person.recoveryCodes[0]]) {
      const statuses = await Promise.all([signIn(person.email.toUpperCase(), code), signIn(person.email, code)]);
      expect(statuses.map(({ status }) => status).sort()).toEqual([303, 422]);
    }
  });

  test('gives one answer whether or not the account exists, and limits guesses alike', async () => {
    const person = await newPerson();
    const answersFor = async (email: string) => {
      const answers = [];
      for (let guess = 0; guess < 11; guess++)
        answers.push(problemIn(await signIn(email, nextCode(person), 'a wrong guess')));
      return answers;
    };
    const known = await answersFor(person.email);

    expect(await answersFor('nobody@example.org')).toEqual(known);
    expect(known.slice(9)).toEqual([
      [422, expect.stringContaining('is wrong')],
      [429, expect.stringContaining('too many tries')],
    ]);
    await signIn(person.email, nextCode(person)).expect(429);
  });

  test('limits guesses from one network address over many accounts', async () => {
    const guesses = await Promise.all(
      Array.from({ length: 27 }, (_, index) => signIn(`guess${index}@example.org`, '000000')),
    );
    expect(guesses.filter(({ status }) => status === 429)).toHaveLength(2);
  });

  test('returns to the page that was asked for, and never to another site', async () => {
    const person = await newPerson();
    const { headers } = await eers.http.get('/hospital?tab=book').expect(303);
    await signIn(person.email, person.recoveryCodes[0], PASSWORD, headers.location.replace('/sign-in', '')).expect(
      'Location',
      '/hospital?tab=book',
    );
    await signIn(person.email, person.recoveryCodes[1], PASSWORD, '?next=//example.org/hospital').expect(
      'Location',
      '/sign-in',
    );
  });
});

describe('a session ends', () => {
  test.each(['idle_at', 'ends_at'])('at its %s', async (column) => {
    const person = await signedIn(eers, 'triage');
    await person.get('/hospital').expect(200);
    await changeSession(person, `${column} = '${new Date(Date.now() - 1000).toISOString()}'`);
    await person.get('/hospital').expect(303);
  });

  test('with a warning before its fixed end', async () => {
    const person = await signedIn(eers, 'triage');
    expect(await person.read('/hospital')).not.toContain('however busy you are');
    await changeSession(person, `ends_at = '${new Date(Date.now() + 600_000).toISOString()}'`);
    expect(await person.read('/hospital')).toContain('however busy you are');
  });

  test('on signing out, and on removal by the operator', async () => {
    const [leaving, removed] = [await signedIn(eers, 'triage'), await signedIn(eers, 'triage')];
    await leaving.post('/account/sign-out').expect(303);
    await eers.cli('staff', 'remove', removed.email);

    for (const person of [leaving, removed]) await person.get('/hospital').expect(303);
    expect((await eers.cli('staff', 'list')).stdout).not.toContain(removed.email);
  });

  test('on a reset, after which only the new credentials work', async () => {
    const person = await newPerson();
    const { url } = JSON.parse((await eers.cli('staff', 'reset', person.email, '--json')).stdout);
    await person.get('/hospital').expect(303);
    await signIn(person.email, person.recoveryCodes[0]).expect(422);

    const again = await enrol(eers, new URL(url).pathname, person.email, 'lantern pebble marmalade');
    await again.get('/hospital').expect(200);
    expect((await eers.cli('staff', 'history')).stdout).toMatch(/reset +operator/);
  });

  test('on a change of password, which needs the old one and a code', async () => {
    const person = await newPerson();
    const change = { password: PASSWORD, newPassword: 'lantern pebble marmalade' };
    await person.post('/account', { ...change, code: 'none' }).expect(422);
    await person.post('/account', { ...change, code: person.recoveryCodes[0] }).expect(200);

    await person.get('/account').expect(303);
    await browserWith(eers, tokenIn(await signIn(person.email, nextCode(person), change.newPassword)))
      .get('/account')
      .expect(200);
  });
});

describe('a manager', () => {
  const inviting = (position: string) => ({ name: 'Colin Colleague', email: 'colin@example.org', position });

  test('invites and removes their own organisation’s staff, whose session ends at once', async () => {
    const manager = await signedIn(eers, 'triage', { isManager: true });
    const [path] = /\/invitation\/[\w-]+/.exec(
      (await manager.post('/account/staff', inviting('booking ZZHOSP')).expect(200)).text,
    );
    const colin = await enrol(eers, path, 'colin@example.org');
    await colin.get('/hospital').expect(200);

    await manager.post('/account/staff/remove', inviting('booking ZZHOSP')).expect(303);
    await colin.get('/hospital').expect(303);
  });

  test('cannot grant the region, another organisation or more than they have, nor see or remove others’ staff', async () => {
    const [manager, triager] = [await signedIn(eers, 'booking', { isManager: true }), await signedIn(eers, 'triage')];
    for (const position of ['region ', 'booking ZZELSE', 'triage ZZHOSP'])
      await manager.post('/account/staff', inviting(position)).expect(422);

    await manager.post('/account/staff/remove', { email: triager.email, position: 'triage ZZHOSP' }).expect(404);
    expect(await manager.read('/account/staff')).not.toContain(triager.email);
    await triager.get('/hospital').expect(200);
  });
});
