import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { fieldsOf, useEers } from '../support/eers';
import { FILES, pdfOfSize, sha1 } from '../support/files';
import { schemaErrors } from '../support/openapi';
import { until } from '../support/process';
import { onPostgres } from '../support/storage';

const eers = useEers();
const MB = 1024 * 1024;
const PNG = FILES['image/png'];

const listed = async (id: string) => (await eers.get(`/referral/${id}/attachments`).expect(200)).body.attachments;
const count = async (from: string) => Number((await eers.sql(`SELECT count(*) AS n FROM ${from}`))[0].n);
const strayChunks = () => count('upload_chunks WHERE upload_id NOT IN (SELECT upload_id FROM attachments)');
const strayUploads = () => count('uploads WHERE id NOT IN (SELECT upload_id FROM attachments)');

const field = (name: string, value: string) =>
  `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
const LABEL = field('eye', 'left') + field('description', 'Field plot');
const FILE_HEAD = '--edge\r\nContent-Disposition: form-data; name="file"; filename="plot.pdf"\r\n\r\n';
const END = '\r\n--edge--\r\n';

/** An upload that the test sends by hand, a piece at a time. */
function startUpload(id: string, headers = {}) {
  const upload = request(`${eers.url}/referral/${id}/attachments`, {
    method: 'POST',
    agent: false,
    headers: {
      'api-key': eers.pmsKey,
      'content-type': 'multipart/form-data; boundary=edge',
      connection: 'keep-alive',
      ...headers,
    },
  });
  upload.on('error', () => undefined);
  const answer = async () => {
    const [response] = await once(upload, 'response');
    const body = (await json(response)) as object;
    upload.destroy();
    return { status: response.statusCode, ...body };
  };
  return { upload, answer };
}

async function halfSent(id: string) {
  const started = startUpload(id);
  started.upload.write(LABEL + FILE_HEAD);
  started.upload.write(pdfOfSize(MB));
  await until(async () => (await strayChunks()) > 0);
  return started;
}

afterEach(async () => {
  await until(async () => (await strayUploads()) === 0);
  expect(await strayChunks()).toBe(0);
});

test.each(Object.entries(FILES))('%s is known by its content, whatever it is called', async (contentType, bytes) => {
  const { id } = await eers.create();
  const { body } = await eers.attach(id, bytes, { Eye: 'LEFT', description: ' Disc ' }, 'Siân.txt').expect(201);
  expect(body).toMatchObject({
    eye: 'left',
    description: 'Disc',
    fileName: 'Siân.txt',
    contentType,
    size: bytes.length,
  });
  expect([await listed(id), schemaErrors('Attachment', body)]).toEqual([[body], []]);

  const download = await eers.get(`/referral/${id}/attachments/${body.attachmentID}`).responseType('blob').expect(200);
  expect([download.type, download.body]).toEqual([contentType, bytes]);
  expect(download.headers['content-disposition']).toMatch(/^\w+; filename="left-[0-9a-f]+\.\w+"$/);
});

test.each([
  [415, 'E1013', 'file', Buffer.from('<svg><script>alert(1)</script></svg>'), { eye: 'left', description: 'Scan' }],
  [400, 'E1011', 'file', Buffer.alloc(0), { eye: 'left', description: 'Scan' }],
  [400, 'E0008', 'eye', PNG, { description: 'Scan' }],
  [422, 'E0009', 'eye', PNG, { eye: 'OD or OS', description: 'Scan' }],
  [422, 'E0009', 'eye', PNG, { eye: ['left', 'right'], description: 'Scan' }],
  [422, 'E0009', 'description', PNG, { eye: 'left', description: 'x'.repeat(201) }],
])('a bad upload is refused with %d %s, naming the %s (case %#)', async (status, errorCode, named, bytes, label) => {
  const { id } = await eers.create();
  const { body } = await eers.attach(id, bytes, label, 'scan.png').expect(status);
  expect([body.errorCode, fieldsOf(body.errors), await listed(id)]).toEqual([errorCode, [named], []]);
});

test.each([
  ['JSON', '{}', { 'content-type': 'application/json' }],
  ['a form with no boundary', '', { 'content-type': 'multipart/form-data' }],
  ['a form with no file', `${LABEL}--edge--\r\n`, {}],
  ['a form with no end', `${LABEL}${FILE_HEAD}%PDF-1.7`, {}],
  ['a form with a broken part', `--edge\r\nno header\r\n\r\n${END}`, {}],
  ['two files', `${LABEL}${FILE_HEAD}%PDF-1.7\r\n${FILE_HEAD}%PDF-1.4${END}`, {}],
])('%s is refused', async (_name, sent, headers) => {
  const { upload, answer } = startUpload((await eers.create()).id, headers);
  upload.end(sent);
  expect(await answer()).toMatchObject({ status: 400, errorCode: 'E1011' });
});

test('the label may follow the file, and a repeat stores nothing twice', async () => {
  const { id } = await eers.create();
  for (const sent of [`${FILE_HEAD}%PDF-1.7\r\n${LABEL}--edge--\r\n`, `${LABEL}${FILE_HEAD}%PDF-1.7${END}`]) {
    const { upload, answer } = startUpload(id);
    upload.end(sent);
    expect(await answer()).toMatchObject({ status: 201, eye: 'left' });
  }
  expect(await listed(id)).toHaveLength(1);
});

test('a referral takes 20 files, however many race', async () => {
  const { id } = await eers.create();
  const answers = await Promise.all(
    Array.from({ length: 24 }, (_, n) => eers.attach(id, PNG, { eye: 'both', description: `Photograph ${n}` })),
  );
  expect(answers.filter(({ ok }) => !ok).map(({ body }) => body.errorCode)).toEqual(Array(4).fill('E1014'));
  expect(await listed(id)).toHaveLength(20);
});

test('a byte more is refused, and a file declared far too large is refused unread', async () => {
  const { id } = await eers.create();
  expect((await eers.attach(id, pdfOfSize(100 * MB + 1)).expect(413)).body.errorCode).toBe('E1012');
  const { upload, answer } = startUpload(id, { 'content-length': 500 * MB });
  upload.write(`${LABEL}${FILE_HEAD}%PDF-1.7 and no more than this is ever sent`);
  expect(await answer()).toMatchObject({ status: 413, errorCode: 'E1012' });
});

test('an upload under way holds up no other write, and one cut short leaves nothing', async () => {
  const { id } = await eers.create();
  const { upload } = await halfSent(id);
  await eers.submitted();
  expect(await listed(id)).toEqual([]);
  upload.destroy();
});

test('nor does one whose server is killed', async () => {
  const { id } = await eers.create();
  await halfSent(id);
  await eers.server.signal('SIGKILL');
  // Another instance might still be receiving it, so on PostgreSQL it must first be old.
  if (onPostgres) await eers.sql(`UPDATE uploads SET started_at = '2020-01-01T00:00:00.000Z'`);
  await eers.start();
  expect(await listed(id)).toEqual([]);
});

test('a file that arrives after the referral is sent is refused, not slipped in', async () => {
  const { id } = await eers.create();
  const { upload, answer } = await halfSent(id);
  await eers.submit(id).expect(200);
  upload.end(END);
  expect(await answer()).toMatchObject({ status: 409, errorCode: 'E1005' });
});

test('a page drawn before a file was attached cannot send it unseen', async () => {
  const { id, link } = await eers.create();
  const page = await eers.open(link);
  await eers.attach(id, PNG).expect(201);
  await page.post('/submit', { serviceID: 'eye-unit', 'consent.givenBy': 'patient' }).expect(409, /Macular OCT/);
});

test('a file can be removed until the referral is sent, and only by its owner', async () => {
  const { id } = await eers.create();
  const [first, second] = [(await eers.attach(id, PNG)).body, (await eers.attach(id, FILES['image/jpeg'])).body];
  const remove = ({ attachmentID }, key = eers.pmsKey, of = id) =>
    eers.http.delete(`/referral/${of}/attachments/${attachmentID}`).set('api-key', key);
  await remove(first, await eers.newKey('other')).expect(404);
  await remove(first, eers.pmsKey, (await eers.create()).id).expect(404, /E1015/);
  await remove(first).expect(204);
  await remove(first).expect(404, /E1015/);
  await eers.submit(id).expect(200);
  await remove(second).expect(409);
  expect(await listed(id)).toEqual([second]);
});

test('the page stores no file without its CSRF token, and shows a file’s words as text', async () => {
  const { id, link } = await eers.create();
  const page = await eers.open(link);
  const send = (csrf: string) =>
    eers.http
      .post(`${page.path}/attachments`)
      .set('Cookie', page.cookie)
      .field({ csrf, eye: 'right', description: '"><b>bold' })
      .attach('file', PNG, '<b>.png');
  await send('forged').expect(403);
  expect(await listed(id)).toEqual([]);
  await send(page.hidden.csrf).expect(303);
  for (const below of ['', '/attachments']) {
    const { text } = await page.get(below);
    expect([text.includes('&lt;b&gt;bold'), text.includes('<b>bold'), text.includes('<b>.png')]).toEqual([
      true,
      false,
      false,
    ]);
  }
});

test('the hospital finds each file from the request, and no one else does', async () => {
  const { id } = await eers.create();
  const bytes = pdfOfSize(MB + 1);
  const binary = `Binary/${id}-file-${(await eers.attach(id, bytes)).body.attachmentID}`;
  await eers.fhir(binary).expect(404);
  await eers.submit(id).expect(200);

  const { supportingInfo } = (await eers.fhir(`ServiceRequest/${id}`)).body;
  const { content } = (
    await eers.fhir(supportingInfo.find(({ display }) => display === 'Right eye: Macular OCT').reference)
  ).body;
  expect(content[0].attachment).toMatchObject({
    url: `${eers.url}/fhir/R4/${binary}`,
    size: MB + 1,
    hash: sha1(bytes),
  });
  expect(sha1((await eers.fhir(binary).responseType('blob').expect(200)).body)).toBe(sha1(bytes));
  const { body } = await eers.fhir(binary).accept('application/fhir+json').expect(200);
  expect([body.resourceType, body.contentType, body.data]).toEqual([
    'Binary',
    'application/pdf',
    bytes.toString('base64'),
  ]);

  await eers.fhir(binary, await eers.newKey('elsewhere', { role: 'provider', odsCodes: ['ZZELSE'] })).expect(404);
  await eers.fhir(binary, eers.pmsKey).expect(404);
});
