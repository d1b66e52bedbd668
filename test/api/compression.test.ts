import { randomBytes } from 'node:crypto';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { replyTo } from '../support/fhir';
import { pdfOfSize } from '../support/files';
import { FORM_TYPE, formOf, labelledFile, part } from '../support/forms';
import { BAREST_REFERRAL, FULL_REFERRAL } from '../support/referrals';

const eers = useEers();
const MB = 1024 * 1024;
const REFERRAL = Buffer.from(JSON.stringify(FULL_REFERRAL));
const GZIPPED = gzipSync(REFERRAL);

const send = (path: string, coding: string, body: Buffer, key?: string) =>
  eers.post(path, body, key).set('Content-Encoding', coding);
const upload = async (coding: string, body: Buffer) => {
  const { id } = await eers.create();
  const answer = await send(`/referral/${id}/attachments`, coding, body).type(FORM_TYPE);
  return { ...answer.body, id, status: answer.status };
};
const withByteChanged = (bytes: Buffer, at: number) => Buffer.from(bytes.with(at, bytes.at(at) ^ 1));

const CODINGS: [string, string, (bytes: Buffer) => Buffer][] = [
  ['gzip', 'gzip', gzipSync],
  [
    'gzip in two members',
    'X-GZip',
    (bytes) => Buffer.concat([bytes.subarray(0, 9), bytes.subarray(9)].map((half) => gzipSync(half))),
  ],
  ['zlib', 'deflate', deflateSync],
  ['raw deflate', 'identity, deflate', deflateRawSync],
  ['nothing, with a charset for its coding', 'UTF-8', (bytes) => bytes],
];

test.each(CODINGS)('a referral compressed with %s is read, and stored inflated', async (_name, coding, compress) => {
  const { referralID } = (await send('/referrals', coding, compress(REFERRAL)).expect(201)).body;
  expect((await eers.record(referralID)).referral.patient.name.family).toBe(FULL_REFERRAL.patient.name.family);
  expect(await eers.sql(`SELECT body FROM receipts WHERE referral_id = '${referralID}'`)).toEqual([{ body: REFERRAL }]);
});

test.each(CODINGS)('an upload compressed with %s is stored whole', async (_name, coding, compress) => {
  const file = Buffer.concat([pdfOfSize(MB), randomBytes(MB)]);
  const { id, attachmentID } = await upload(coding, compress(labelledFile(file)));
  const { body } = await eers.get(`/referral/${id}/attachments/${attachmentID}`).responseType('blob').expect(200);
  expect(body.equals(file)).toBe(true);
});

test('a submission, a page’s form, a search and a reply can be compressed too', async () => {
  const asForm = 'application/x-www-form-urlencoded';
  const [first, second] = [await eers.create(), await eers.create()];
  await send(`/referral/${first.id}/submit`, 'gzip', gzipSync(JSON.stringify(TO_EYE_UNIT))).expect(200);

  const page = await eers.open(second.link);
  const answers = new URLSearchParams({ ...page.hidden, serviceID: 'eye-unit', 'consent.givenBy': 'patient' });
  const post = (body: Buffer) => send(`${page.path}/submit`, 'gzip', body, '').set('Cookie', page.cookie).type(asForm);
  await post(Buffer.from(`${answers}`)).expect(400, /not saved or sent[^]*is not gzip/);
  await post(gzipSync(`${answers}`)).expect(303);
  expect(await eers.status(second.id)).toBe('submitted');

  const toFhir = (path: string, body: Buffer) => send(`/fhir/R4/${path}`, 'gzip', body, eers.hospitalKey);
  expect((await toFhir('ServiceRequest/_search', gzipSync(`_id=${first.id}`)).type(asForm)).body.total).toBe(1);
  await toFhir('DocumentReference', gzipSync(JSON.stringify(replyTo(first.id)))).expect(201);
  await toFhir('DocumentReference', REFERRAL).expect(400, /OperationOutcome.*is not gzip/);
});

test.each<[string, string, (bytes: Buffer) => Buffer]>([
  ['is not compressed', 'gzip', (bytes) => bytes],
  ['is cut short', 'gzip', (bytes) => gzipSync(bytes).subarray(0, -4)],
  ['fails its checksum', 'gzip', (bytes) => withByteChanged(gzipSync(bytes), -6)],
  ['goes on after its end', 'deflate', (bytes) => Buffer.concat([deflateSync(bytes), deflateSync('more')])],
  ['has a coding that we do not know', 'br', brotliCompressSync],
])('a body that %s is refused, and the answer says why', async (_name, coding, compress) => {
  const errors = [{ field: 'body', message: expect.stringContaining('Content-Encoding') }];
  expect((await send('/referrals', coding, compress(REFERRAL)).expect(400)).body).toMatchObject({
    errorCode: 'E0001',
    errors,
  });
  const { id, ...answer } = await upload(coding, compress(labelledFile(pdfOfSize(MB))));
  expect(answer).toMatchObject({ status: 400, errorCode: 'E1011', errors });
  await eers.get(`/referral/${id}/attachments`).expect(200, { attachments: [] });
});

test('a caller that asks to close the connection still gets its refusal of a large body', async () => {
  const { id } = await eers.create();
  const body = Buffer.alloc(30 * MB);
  await send(`/referral/${id}/attachments`, 'gzip', body)
    .type(FORM_TYPE)
    .set('Connection', 'close')
    .expect(400, /E1011/);
  await send('/referrals', 'identity', body).set('Connection', 'close').expect(413, /E1001/);
});

test('an empty body is empty, whatever its coding, and a bad key is refused first', async () => {
  for (const body of [Buffer.alloc(0), gzipSync('')]) await send('/referrals', 'gzip', body).expect(400, /E0002/);
  await send('/referrals', 'br', GZIPPED, 'wrong').expect(401);
});

test('the limit is on the inflated size', async () => {
  const padded = (size: number) => JSON.stringify(BAREST_REFERRAL).padEnd(size);
  await send('/referrals', 'gzip', gzipSync(padded(MB), { level: 0 })).expect(201);
  await send('/referrals', 'gzip', gzipSync(padded(MB + 1))).expect(413, /E1001/);

  // Members of a megabyte each, so that the test need not hold what they inflate to.
  const spaces = gzipSync(Buffer.alloc(MB, ' '));
  const gigabyteAfter = (start: Buffer) => Buffer.concat([gzipSync(start), ...Array(1000).fill(spaces)]);
  const unended = (last: Buffer) => formOf(last).subarray(0, -12);
  await send('/referrals', 'gzip', gigabyteAfter(REFERRAL)).expect(413);
  for (const [start, errorCode] of [
    [unended(part('name="file"', pdfOfSize(100))), 'E1012'],
    [unended(part('name="description"', 'Scan')), 'E1001'],
    [unended(part('name="file"', 'JVBERi0x', 'Content-Transfer-Encoding: base64')), 'E1011'],
    [labelledFile(pdfOfSize(100)), 'E1011'],
  ] as const) {
    expect(await upload('gzip', gigabyteAfter(start))).toMatchObject({ errorCode });
  }
});
