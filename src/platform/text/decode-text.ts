import iconv from 'iconv-lite';

export class UnreadableText extends Error {}

const BYTE_ORDER_MARKS = [
  { mark: Buffer.from([0xef, 0xbb, 0xbf]), encoding: 'utf-8' },
  { mark: Buffer.from([0xff, 0xfe]), encoding: 'utf-16le' },
  { mark: Buffer.from([0xfe, 0xff]), encoding: 'utf-16be' },
];

export const markedEncoding = (bytes: Buffer): string | undefined =>
  BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, index) => bytes[index] === byte))?.encoding;

/**
 * Decodes by the byte-order mark, then the declared charset, then as UTF-8. Invalid bytes throw, and are never replaced
 * or guessed at.
 */
export function decodeText(bytes: Buffer, declaredCharset?: string, subject = 'The body'): string {
  const encoding = markedEncoding(bytes) ?? (declaredCharset === undefined ? 'utf-8' : standardName(declaredCharset));
  const text = decodeAs(bytes, encoding);
  if (text === null) {
    throw new UnreadableText(
      `${subject} is not valid ${encoding.toUpperCase()} text. Send UTF-8, or name the charset in Content-Type.`,
    );
  }
  return text;
}

/** Returns null if the bytes are not text in that encoding. */
export function decodeAs(bytes: Buffer, encoding: string): string | null {
  const text = encoding.startsWith('utf-') ? decodeUnicode(bytes, encoding) : decodeCodePage(bytes, encoding);
  // Real text never contains NUL, but UTF-16 without a byte-order mark is full of them.
  return text?.includes('\0') ? null : text;
}

/**
 * Resolves a charset by the WHATWG table. There ISO-8859-1 means Windows-1252, as it does to the systems that declare
 * it.
 */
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

/**
 * Uses iconv-lite, because Node 20's decoder reads Windows-1252 as Latin-1, which turns the apostrophe in O’Neill into
 * a control code.
 */
function decodeCodePage(bytes: Buffer, encoding: string): string | null {
  const text = iconv.encodingExists(encoding) ? iconv.decode(bytes, encoding) : null;
  return text?.includes('\ufffd') ? null : text;
}
