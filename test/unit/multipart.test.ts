import { buffer } from 'node:stream/consumers';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { inflate } from '../../src/platform/http/content-encoding';
import { FormPart } from '../../src/platform/http/form-part';
import { MalformedForm } from '../../src/platform/http/malformed-form';
import { readParts } from '../../src/platform/http/multipart';
import { decodeTransfer } from '../../src/platform/http/transfer-encoding';
import { base64Lines, labelledFile, quotedPrintable } from '../support/forms';

const sizes = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1 });
const anyBytes = fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => Buffer.from(bytes));
const nearBoundaries = fc
  .array(fc.constantFrom('\r', '\n', '\r\n', '\r\n\r\n', '--', '\r\n----', 'é'), { size: 'medium' })
  .map((pieces) => Buffer.from(pieces.join('')));

function* inChunks(bytes: Buffer, lengths: number[]) {
  for (let [at, turn] = [0, 0]; at < bytes.length; turn++)
    yield bytes.subarray(at, (at += lengths[turn % lengths.length]));
}

async function filesIn(chunks: Iterable<Buffer>, boundary: string) {
  const files = [];
  for await (const part of readParts(chunks, boundary)) files.push(await buffer(new FormPart(part).bytes()));
  return files;
}

test('a form written by fetch is read back whole, wherever its chunks end', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(anyBytes, nearBoundaries), { minLength: 1 }), sizes, async (files, lengths) => {
      const form = new FormData();
      for (const file of files) form.append('file', new Blob([file]));
      const sent = new Response(form);
      const boundary = sent.headers.get('content-type').split('boundary=')[1];
      expect(await filesIn(inChunks(Buffer.from(await sent.arrayBuffer()), lengths), boundary)).toEqual(files);
    }),
  ));

test('a form that is cut short anywhere is refused', async () => {
  const form = labelledFile(Buffer.from('%PDF-1.7'));
  // The last line break is optional.
  for (let length = 0; length < form.length - 2; length++)
    await expect(filesIn([form.subarray(0, length)], 'edge')).rejects.toThrow(MalformedForm);
});

test('text around the parts, padding after a boundary and a part with no body are allowed', async () => {
  const form = 'Before\r\n--edge \t\r\nA: b\r\n\r\none\r\n--edge\r\nA: b\r\n\r\n--edge--\r\nAfter';
  expect((await filesIn([Buffer.from(form)], 'edge')).map(String)).toEqual(['one', '']);
});

test.each([
  ['base64', base64Lines],
  ['quoted-printable', quotedPrintable],
])('%s is decoded wherever its chunks end', (encoding, encode) =>
  fc.assert(
    fc.asyncProperty(anyBytes, sizes, async (bytes, lengths) => {
      expect(await buffer(decodeTransfer(inChunks(Buffer.from(encode(bytes)), lengths), encoding, 'file'))).toEqual(
        bytes,
      );
    }),
  ),
);

test.each([
  ['base64', 'QQ==QUFB'],
  ['base64', 'QUFBQ'],
  ['base64', 'QUFB\xe9QUFB'],
  ['quoted-printable', 'a==41'],
  ['quoted-printable', 'a=4'],
  ['quoted-printable', 'a= b'],
])('damaged %s is refused wherever its chunks end: %s', async (encoding, text) => {
  for (let length = 1; length <= text.length; length++) {
    const chunks = inChunks(Buffer.from(text, 'latin1'), [length]);
    await expect(buffer(decodeTransfer(chunks, encoding, 'file'))).rejects.toThrow(`not valid ${encoding}`);
  }
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
] as const)('%s is inflated wherever its chunks end, and refused if more follows (case %#)', (coding, compress) =>
  fc.assert(
    fc.asyncProperty(anyBytes, sizes, async (bytes, lengths) => {
      expect(await buffer(inflate(inChunks(compress(bytes), lengths), coding))).toEqual(bytes);
      const longer = Buffer.concat([compress(bytes), Buffer.from('more')]);
      await expect(buffer(inflate(inChunks(longer, lengths), coding))).rejects.toThrow('damaged');
    }),
  ),
);
