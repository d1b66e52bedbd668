import { randomBytes } from 'node:crypto';
import { fieldsOf, useEers } from '../support/eers';
import { attachmentOf, hospitalOf, replyTo } from '../support/fhir';
import { FILES, pdfOfSize } from '../support/files';
import { base64Lines, FORM_TYPE, formOf, formWithBoundary, part, quotedPrintable } from '../support/forms';

const eers = useEers();
const PDF = FILES['application/pdf'];
const EYE = part('name="eye"', 'left');
const DESCRIPTION = part('name="description"', 'Scan');
const FILE = part('name="file"; filename="scan.pdf"', PDF);
const [BASE64, QUOTED] = ['BASE64', 'quoted-printable'].map((name) => `Content-Transfer-Encoding: ${name}`);
const charset = (name: string) => `Content-Type: text/plain; charset=${name}`;

async function upload(form: Buffer, type = FORM_TYPE) {
  const { id } = await eers.create();
  const { status, body } = await eers.post(`/referral/${id}/attachments`, form).type(type);
  const download = async () =>
    (await eers.get(`/referral/${id}/attachments/${body.attachmentID}`).responseType('blob').expect(200)).body;
  return { ...body, status, download };
}

test.each<[string, string | Buffer, string[]]>([
  ['Windows-1252', 'Si\xe2n \x966.00', [charset('windows-1252')]],
  ['what is called Latin-1', 'Si\xe2n \x966.00', [charset('"ISO-8859-1"')]],
  ['UTF-16', Buffer.from('Siân –6.00', 'utf16le'), [charset('utf-16')]],
  ['UTF-16 with a mark', Buffer.from('\ufeffSiân –6.00', 'utf16le').swap16(), []],
  ['UTF-8 with a mark and a NUL', Buffer.from('\ufeffSiân –6.00\0'), ['Content-Transfer-Encoding: 8bit']],
  ['base64', Buffer.from('Siân –6.00').toString('base64'), [BASE64]],
  ['quoted-printable Windows-1252', 'Si=E2n =96=\r\n6.00=', [QUOTED, charset('cp1252')]],
])('a field keeps its minus sign in %s', async (_name, sent, headers) => {
  const form = formOf(EYE, part('name="description"', sent, ...headers), FILE);
  expect(await upload(form)).toMatchObject({ status: 201, description: 'Siân –6.00' });
});

test('the form’s own charset serves for a part that names none and is not UTF-8', async () => {
  const [legacy, unicode] = ['\x966.00', Buffer.from('–6.00')].map((sent) => part('name="description"', sent));
  const named = part('name="file"; filename="Si\xe2n.pdf"', PDF);
  for (const answer of [
    await upload(formOf(EYE, legacy, part('name="_charset_"', 'windows-1252'), named)),
    await upload(formOf(EYE, named, legacy), `${FORM_TYPE}; charset=ISO-8859-1`),
    await upload(formOf(EYE, unicode, named), `${FORM_TYPE}; charset=ISO-8859-1`),
  ]) {
    expect(answer).toMatchObject({ description: '–6.00', fileName: 'Siân.pdf' });
    expect(answer.warnings).toBeUndefined();
  }
});

test.each<[string, string | Buffer, string[]]>([
  ['bytes that are not UTF-8', '\x966.00', []],
  ['bytes that are not the declared UTF-8', '\x966.00', [charset('utf-8')]],
  ['UTF-16 with no mark', Buffer.from('–6.00 D', 'utf16le'), []],
  ['an unknown charset', 'Scan', [charset('klingon')]],
  ['an unknown transfer encoding', 'Scan', ['Content-Transfer-Encoding: x-uuencode']],
  ['damaged base64', 'U2Nh*bg==', [BASE64]],
  ['damaged quoted-printable', 'IOP=high', [QUOTED]],
])('a field with %s is refused by name', async (_name, sent, headers) => {
  const description = part('name="description"', sent, ...headers);
  for (const form of [formOf(EYE, description, FILE), formOf(EYE, FILE, description)]) {
    const { status, errorCode, errors } = await upload(form);
    expect([status, errorCode, fieldsOf(errors)]).toEqual([400, 'E1011', ['description']]);
  }
});

test.each([
  [BASE64, base64Lines],
  [QUOTED, quotedPrintable],
])('a file with %s is stored decoded, or refused if it is damaged', async (header, encode) => {
  const file = Buffer.concat([PDF, randomBytes(400_000)]);
  const send = (text: string) => upload(formOf(EYE, DESCRIPTION, part('name="file"', text, header)));
  expect((await (await send(encode(file))).download()).equals(file)).toBe(true);
  expect(await send(`${encode(file)}=*`)).toMatchObject({ status: 400, errors: [{ field: 'file' }] });
});

test('the limit on a file is on its decoded size', async () => {
  const size = 85 * 1024 * 1024;
  const file = part('name="file"', pdfOfSize(size).toString('base64'), BASE64);
  expect(await upload(formOf(EYE, DESCRIPTION, file))).toMatchObject({ status: 201, size });
});

test.each([
  ['filename="=?utf-8?B?U2nDom4g4oCTNi5wZGY=?="', 'Siân –6.pdf'],
  ['filename="=?Windows-1252?q?Si=E2n_=966.pdf?="', 'Siân –6.pdf'],
  ['filename="=?utf-8?B?U2nD?=\r\n =?UTF-8?B?om4=?= 2.pdf"', 'Siân 2.pdf'],
  [`filename="Si?n.pdf"; filename*=utf-8''Si%C3%A2n.pdf`, 'Siân.pdf'],
  [`FILENAME*="iso-8859-1'en'%966.pdf"`, '–6.pdf'],
  [`filename*0*=utf-8''Si%C3; filename*1*=%A2n; filename*2=" 5%25.pdf"`, 'Siân 5%25.pdf'],
  [`filename*=utf-8''Si%E2n.pdf; filename=Sian.pdf`, 'Sian.pdf'],
  ['filename="C:\\Scans\\left; \\"new\\".pdf"', 'left; "new".pdf'],
  ['filename=left eye (2).pdf', 'left eye (2).pdf'],
])('the file’s name is read from %j', async (parameters, fileName) => {
  expect(await upload(formOf(EYE, DESCRIPTION, part(`name=file; ${parameters}`, PDF)))).toMatchObject({ fileName });
});

test.each(['filename="Si\xe2n.pdf"', 'filename="=?utf-8?Q?Si=E2n.pdf?="', `filename*=klingon''scan.pdf`])(
  'a name that cannot be decoded is left out with a warning, and the file is kept: %s',
  async (parameters) => {
    const { status, fileName, warnings } = await upload(
      formOf(EYE, DESCRIPTION, part(`name=file; ${parameters}`, PDF)),
    );
    expect([status, fileName, fieldsOf(warnings)]).toEqual([201, null, ['fileName']]);
  },
);

test.each([
  ['name="file"', []],
  ['name=File; filename=""', [charset('utf-8')]],
  ['name="scan"', ['Content-Type: image/png']],
])('a file with no name is taken: %s', async (disposition, headers) => {
  const answer = await upload(formOf(part(disposition, FILES['image/png'], ...headers), EYE, DESCRIPTION));
  expect([answer.fileName, answer.warnings, await answer.download()]).toEqual([null, undefined, FILES['image/png']]);
});

test.each([
  ['----=_Part_0_1.2', 'boundary=----=_Part_0_1.2'],
  ['a/b+c==', 'Boundary=a/b+c== ; charset=utf-8'],
  ['a b:c', 'charset=utf-8;boundary="a b:c"'],
])('the boundary %s is found', async (boundary, parameters) => {
  const form = formWithBoundary(boundary, [EYE, DESCRIPTION, FILE]);
  expect(await (await upload(form, `multipart/form-data; ${parameters}`)).download()).toEqual(PDF);
});

test('a file that holds its own boundary is refused, not cut short', async () => {
  const file = part('name="file"', `${PDF}\r\n--edgeways\r\nand the rest`);
  expect(await upload(formOf(EYE, DESCRIPTION, file))).toMatchObject({ status: 400, errorCode: 'E1011' });
});

test('a PDF with stray bytes is kept as sent, as a file or a reply, and text that quotes one is no PDF', async () => {
  const id = await eers.submitted();
  const pdf = Buffer.concat([Buffer.from('0d0af2c0', 'hex'), await eers.letter(id)]);
  const quote = Buffer.from(`Your scan began:\n${PDF}`);
  const attach = (file: Buffer) => upload(formOf(EYE, DESCRIPTION, part('name="file"', file)));
  const reply = (file: Buffer, type: string) =>
    hospitalOf(eers).create(replyTo(id, { content: attachmentOf(file, type) }));

  const attached = await attach(pdf);
  expect([attached.contentType, (await attached.download()).equals(pdf)]).toEqual(['application/pdf', true]);
  expect(await attach(quote)).toMatchObject({ status: 415 });
  await reply(pdf, 'application/pdf').expect(201);
  await reply(quote, 'application/pdf').expect(422);
  await reply(quote, 'text/plain').expect(201);
});
