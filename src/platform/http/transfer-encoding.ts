import type { Chunks } from './byte-reader';
import { MalformedForm } from './malformed-form';

/**
 * Strict decoders for `Content-Transfer-Encoding`. Node's base64 decoder and e-mail libraries skip invalid input, but
 * these refuse it.
 */

interface Decoder {
  /** Returns null if the text is not valid. */
  decode(text: string): Buffer | null;
  /** Splits the text so far into the part that can be decoded now, and a remainder that needs the next chunk. */
  split(text: string): [ready: string, pending: string];
}

export function decodeBase64(text: string): Buffer | null {
  const bytes = Buffer.from(text, 'base64');
  const canonical = bytes.toString('base64');
  return text === canonical || text === canonical.replace(/==?$/, '') ? bytes : null;
}

/** An `=` starts either a byte in hexadecimal, or a line break that is not part of the text. */
export function decodeQuotedPrintable(text: string): Buffer | null {
  if (/=(?![0-9a-f]{2}|[ \t]*\r?\n)/i.test(text)) return null;
  const decoded = text.replace(/=(?:([0-9a-f]{2})|[ \t]*\r?\n)/gi, (_escape, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : '',
  );
  return Buffer.from(decoded, 'latin1');
}

const splitAt = (text: string, at: number): [string, string] => [text.slice(0, at), text.slice(at)];

const DECODERS = new Map<string, Decoder>([
  [
    'base64',
    {
      decode: decodeBase64,
      split(text) {
        const digits = text.replace(/[ \t\r\n]+/g, '');
        // Padding is valid only at the very end, so it is held back, and whatever follows it then fails.
        const padding = digits.indexOf('=');
        const length = padding < 0 ? digits.length : padding;
        return splitAt(digits, length - (length % 4));
      },
    },
  ],
  [
    'quoted-printable',
    {
      decode: decodeQuotedPrintable,
      split: (text) => splitAt(text, /=([0-9a-f]|[ \t]*\r?)$/i.exec(text)?.index ?? text.length),
    },
  ],
]);

// Some clients name their charset in this header.
const UNENCODED = /^(|[78]-?bit|binary|utf-?8)$/;
// A line of either encoding is at most 76 characters long.
const MAX_PENDING = 80;
// Quoted-printable needs a little over three bytes for each decoded byte. A part that uses more is mostly padding,
// which the limit on decoded size would never stop.
const [MAX_BYTES_PER_BYTE, SPARE_BYTES] = [4, 1024 * 1024];

export const isUnencoded = (encoding: string): boolean => UNENCODED.test(encoding);

/** Decodes a part's `Content-Transfer-Encoding` as its bytes arrive. `encoding` must be in lower case. */
export async function* decodeTransfer(source: Chunks, encoding: string, field: string): AsyncGenerator<Buffer> {
  if (isUnencoded(encoding)) {
    yield* source;
    return;
  }
  const decoder = DECODERS.get(encoding);
  if (!decoder) throw new MalformedForm('Content-Transfer-Encoding must be binary, base64 or quoted-printable.', field);
  const invalid = (): never => {
    throw new MalformedForm(
      `Content-Transfer-Encoding says ${encoding}, but the part is not valid ${encoding}.`,
      field,
    );
  };

  let [pending, allowance] = ['', SPARE_BYTES];
  for await (const chunk of source) {
    const [ready, rest] = decoder.split(pending + chunk.toString('latin1'));
    const bytes = decoder.decode(ready) ?? invalid();
    pending = rest;
    allowance += bytes.length * MAX_BYTES_PER_BYTE - chunk.length;
    if (allowance < 0 || pending.length > MAX_PENDING) invalid();
    yield bytes;
  }
  // A final `=` is a valid soft line break, whose line ending was read as part of the boundary.
  if (pending.trim() !== '=') yield decoder.decode(pending) ?? invalid();
}
