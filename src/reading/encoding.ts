import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

export class UnreadableText extends Error {}

const BYTE_ORDER_MARKS = [
  { mark: Buffer.from([0xef, 0xbb, 0xbf]), encoding: 'utf-8' },
  { mark: Buffer.from([0xff, 0xfe]), encoding: 'utf-16le' },
  { mark: Buffer.from([0xfe, 0xff]), encoding: 'utf-16be' },
];

const markedEncoding = (bytes: Buffer): string | undefined =>
  BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, index) => bytes[index] === byte))?.encoding;

/** Decodes by the byte-order mark, else the declared charset, else as UTF-8. Never guesses, never substitutes. */
export function decodeText(bytes: Buffer, declaredCharset?: string): string {
  const encoding = markedEncoding(bytes) ?? (declaredCharset === undefined ? 'utf-8' : standardName(declaredCharset));
  const text = encoding.startsWith('utf-') ? decodeUnicode(bytes, encoding) : decodeCodePage(bytes, encoding);
  // JSON never holds a bare NUL, but UTF-16 without its mark is full of them.
  if (text === null || text.includes('\0')) {
    throw new UnreadableText(
      `The body is not valid ${encoding.toUpperCase()} text. Send UTF-8, or name the charset in Content-Type.`,
    );
  }
  return text;
}

// What a workbook starts with: .xlsx and .ods, then .xls.
const WORKBOOK = /^(504b0304|d0cf11e0)/;

// How UTF-8's accented letters and curly quotes look when they are read as Windows-1252.
const UTF8_MISREAD = /[ÂÃ][\u00a0-\u00bf]|â€/;

/** A file has no declared charset. What Excel in the UK saves is marked, or UTF-8, or else Windows-1252. */
export function decodeSpreadsheet(bytes: Buffer): { text: string; encoding: string } {
  if (WORKBOOK.test(bytes.toString('hex', 0, 4))) {
    throw new UnreadableText('This is a workbook or a ZIP archive. Unpack it, or save it as CSV.');
  }
  const encoding = markedEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const text = encoding.startsWith('utf-') ? decodeUnicode(bytes, encoding) : decodeCodePage(bytes, encoding);
  if (text === null || text.includes('\0')) {
    throw new UnreadableText('The file’s encoding is damaged, or is not one that we know. Save it as CSV UTF-8.');
  }
  const mixedAt = encoding === 'windows-1252' ? text.search(UTF8_MISREAD) : -1;
  if (mixedAt >= 0) {
    const line = text.slice(0, mixedAt).split(/\r\n?|\n/).length;
    throw new UnreadableText(`Line ${line} is UTF-8, but other text in the file is not. Save it all as CSV UTF-8.`);
  }
  return { text, encoding };
}

/** By the WHATWG table, in which ISO-8859-1 means Windows-1252, as it does to the systems that declare it. */
function standardName(charset: string): string {
  try {
    return new TextDecoder(charset).encoding;
  } catch {
    if (iconv.encodingExists(charset) && !/^(utf|base64|hex)/i.test(charset)) return charset;
    throw new UnreadableText('The charset in Content-Type is not one that we know. Send UTF-8.');
  }
}

function decodeUnicode(bytes: Buffer, encoding: string): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** Node 20's own decoder reads Windows-1252 as Latin-1, which turns the apostrophe in O’Neill into a control code. */
function decodeCodePage(bytes: Buffer, encoding: string): string | null {
  const text = iconv.encodingExists(encoding) ? iconv.decode(bytes, encoding) : null;
  return text?.includes('\ufffd') ? null : text;
}
