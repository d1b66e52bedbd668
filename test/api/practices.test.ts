import iconv from 'iconv-lite';
import { PostedPractice1798286400000 } from '../../src/platform/database/migrations/1798286400000-posted-practice';
import { useEers } from '../support/eers';
import { hospitalOf } from '../support/fhir';
import { referral } from '../support/referrals';

const eers = useEers();
const CODE = 'referrer.practice.ODSCode';
const DUPLICATE = 'may be a duplicate';

const pageOf = async (id: string) => eers.open((await eers.post(`/referral/${id}/link`, '')).body.referralURL);
const ownerOf = async (id: string) =>
  (await eers.sql(`SELECT practice_ods_code FROM referrals WHERE id = '${id}'`))[0].practice_ods_code;

async function copyOf(id: string) {
  await eers.submit(id, { serviceID: await eers.service({}), consent: { givenBy: 'patient' } }).expect(200);
  await hospitalOf(eers).move(id, 'rejected', { note: [{ text: 'No capacity' }] });
  await (await pageOf(id)).post('/elsewhere').expect(303);
  return (await eers.record(id)).replacedBy as string;
}

test('correcting the practice’s code shows nothing of that practice, nor anything to it, even in a copy', async () => {
  const theirs = await eers.open((await eers.create({ [CODE]: 'ZZTHEM' })).link);
  const { id, link } = await eers.create({ [CODE]: 'ZZUS' });
  const ours = await eers.open(link);
  await ours.post('/change/referrer', { [CODE]: 'ZZTHEM' }).expect(303);
  expect((await eers.record(id)).referral.referrer.practice.ODSCode).toBe('ZZTHEM');
  expect((await ours.get().expect(/still belongs to practice ZZUS/)).text).not.toContain(DUPLICATE);

  expect((await pageOf(await copyOf(id))).text).not.toContain(DUPLICATE);
  expect((await theirs.get()).text).not.toContain(DUPLICATE);
  expect((await eers.open((await eers.create({ [CODE]: 'ZZUS' })).link)).text).toContain(DUPLICATE);
});

describe('the operator', () => {
  test('moves a referral with its copies, which is audited and ends the old practice’s links', async () => {
    await eers.create({ [CODE]: 'ZZNEW' });
    const { id, link } = await eers.create({ [CODE]: 'ZZOLD' });
    const page = await eers.open(link);
    const copy = await copyOf(id);

    expect((await eers.cli('referrals', 'move', copy, '--ods', 'zznew')).stdout).toContain(`${id} from ZZOLD to ZZNEW`);
    await page.get().expect(404);
    await eers.http.get(new URL(link).pathname).expect(404);
    expect((await pageOf(copy)).text).toContain(DUPLICATE);
    for (const each of [id, copy]) {
      expect((await eers.cli('audit', 'show', each)).stdout).toMatch(/moved.*operator.*ZZOLD.*ZZNEW/);
    }
    expect((await eers.cli('referrals', 'move', id, '--ods', 'ZZNEW')).stdout).toContain('already');
  });

  test('ends the old practice’s retries too', async () => {
    const post = () => eers.post('/referrals', referral({ [CODE]: 'ZZWAS' })).set('Idempotency-Key', 'moved');
    await eers.cli('referrals', 'move', (await post().expect(201)).body.referralID, '--ods', 'ZZNOW');
    await post().expect(409);
  });

  test('cannot move one to a practice that its PMS may not refer for', async () => {
    const key = await eers.newKey('one-shop', { odsCodes: ['ZZOPT1'] });
    const { referralID } = (await eers.post('/referrals', referral(), key).expect(201)).body;
    expect((await eers.cli('referrals', 'move', referralID, '--ods', 'ZZELSE')).stderr).toContain('may not refer');
    expect(await ownerOf(referralID)).toBe('ZZOPT1');
  });
});

test('upgrading recovers the posted code from the stored request, however it was written, for copies too', async () => {
  const body = JSON.stringify(referral({ [CODE]: ' zz post\u200b' })).replace('"referrer"', '"Referrer"');
  const ids = [];
  for (const [bytes, charset] of [
    [Buffer.from(body), 'utf-8'],
    [iconv.encode(body, 'utf16be', { addBOM: true }), 'utf-8'],
    [iconv.encode(body, 'utf16le'), 'utf-16'],
    [iconv.encode(body.replace('\u200b', ''), 'win1252'), 'iso-8859-1'],
  ]) {
    const posted = eers.post('/referrals', bytes).type(`application/json; charset=${charset}`);
    ids.push((await posted.expect(201)).body.referralID);
  }
  ids.push(await copyOf(ids[0]));
  ids.push(await copyOf(ids.at(-1)));
  await eers.sql(
    `UPDATE referrals SET practice_ods_code = 'ZZTYPED', version = version + 1 WHERE practice_ods_code = 'ZZPOST'`,
  );

  await eers.database.write(({ queryRunner }) => new PostedPractice1798286400000().up(queryRunner));
  expect(await Promise.all(ids.map(ownerOf))).toEqual(ids.map(() => 'ZZPOST'));
});
