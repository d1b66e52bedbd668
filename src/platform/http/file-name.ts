import { decodeText, UnreadableText } from '../text/decode-text';
import { decodeBase64, decodeQuotedPrintable } from './transfer-encoding';

/**
 * Decodes the forms in which senders write a file name in `Content-Disposition`. Each character of a header value
 * stands for one byte.
 */

// Matches an RFC 2047 encoded word (=?charset?B?text?=, or the same with Q), which .NET uses for any name that is not
// ASCII.
const ENCODED_WORD = /=\?([^?*\s]+)(?:\*[^?\s]*)?\?([bq])\?([^?]*)\?=/gi;

const unreadable = (): never => {
  throw new UnreadableText('The file’s name cannot be decoded.');
};

function decodeEncodedWords(name: string): string {
  const runs: { charset?: string; bytes: Buffer }[] = [];
  let end = 0;
  for (const { 0: word, 1: label = '', 2: kind = '', 3: text = '', index } of name.matchAll(ENCODED_WORD)) {
    const [between, charset] = [name.slice(end, index), label.toLowerCase()];
    // White space between two words is not part of the name.
    if (end === 0 || between.trim() !== '') runs.push({ bytes: Buffer.from(between) });
    const bytes =
      (/b/i.test(kind) ? decodeBase64(text) : decodeQuotedPrintable(text.replaceAll('_', ' '))) ?? unreadable();
    // Some senders split a character between two words.
    const last = runs.at(-1);
    if (last?.charset === charset) last.bytes = Buffer.concat([last.bytes, bytes]);
    else runs.push({ charset, bytes });
    end = index + word.length;
  }
  return runs.map(({ charset, bytes }) => decodeText(bytes, charset)).join('') + name.slice(end);
}

/**
 * Reads `filename*`, which RFC 8187 writes as charset'language'text with bytes as %XX. RFC 2231 lets a long name be
 * split into numbered pieces.
 */
function extendedName(parameters: Map<string, string>): string | undefined {
  let value = parameters.get('filename*');
  for (let piece = 0; !parameters.has('filename*'); piece++) {
    const text = parameters.get(`filename*${piece}*`) ?? parameters.get(`filename*${piece}`)?.replaceAll('%', '%25');
    if (text === undefined) break;
    value = (value ?? '') + text;
  }
  if (!value) return undefined;
  const [, charset, text = ''] = /^(?:([\w-]+)?'[\w-]*')?(.*)$/s.exec(value) ?? [];
  const bytes = text.replace(/%([0-9a-f]{2})/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return decodeText(Buffer.from(bytes, 'latin1'), charset);
}

export const hasFileName = (parameters: Map<string, string>): boolean =>
  [...parameters].some(([name, value]) => /^filename(\*|$)/.test(name) && value !== '');

/**
 * Returns the file name without its folders, or null if no name can be read with certainty. `decodePlain` decodes a
 * name that does not declare its own charset.
 */
export function fileNameIn(parameters: Map<string, string>, decodePlain: (bytes: Buffer) => string): string | null {
  const plainName = (): string =>
    decodeEncodedWords(decodePlain(Buffer.from(parameters.get('filename') ?? '', 'latin1')));
  for (const read of [() => extendedName(parameters), plainName]) {
    try {
      const name = read();
      if (name) return name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
    } catch (error) {
      if (!(error instanceof UnreadableText)) throw error;
    }
  }
  return null;
}
