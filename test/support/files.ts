import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';

const hex = (digits: string) => Buffer.from(digits, 'hex');

/** The smallest file of each type that is recognised. The PNG is a real one, of one pixel. */
export const FILES = {
  'application/pdf': Buffer.from('%PDF-1.7\n%%EOF\n'),
  'image/jpeg': hex('ffd8ffe000104a464946'),
  'image/png': Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
    'base64',
  ),
  'image/tiff': hex('4d4d002a00000008'),
  // Its preamble is a TIFF header, as some instruments' are.
  'application/dicom': Buffer.concat([hex('49492a00'), Buffer.alloc(124), Buffer.from('DICM')]),
};

/** A PDF of exactly this size, in which no two chunks are alike. */
export function pdfOfSize(size: number) {
  const bytes = Buffer.alloc(size, 'a pattern whose length divides no chunk');
  bytes.write('%PDF-1.7\n');
  return bytes;
}

/** A file that `test/fixtures/files/make.mjs` made. */
export const sample = (name: string) => readFileSync(join(__dirname, '../fixtures/files', name));

export const DOCX = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';

export function docx(mainType = `${DOCX}.main+xml`, moreParts: Record<string, string> = {}) {
  const parts = {
    '[Content_Types].xml': `<Types><Override PartName="/word/document.xml" ContentType="${mainType}"/></Types>`,
    'word/document.xml': '<w:document/>',
    ...moreParts,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)]))));
}

export const sha1 = (bytes: Buffer) => createHash('sha1').update(bytes).digest('base64');
