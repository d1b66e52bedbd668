import { plainBullets } from '../../clinical/bullets';
import { type CodeList, codesOf } from '../../clinical/code-lists';
import { withoutInvisibles } from '../../clinical/identifiers';
import { membersOf } from './json';
import type { ParseContext } from './parse-context';
import type { Reader } from './reader';

const PLAIN_ASCII = /^[ -~]*$/;
const LINE_BREAKS = /\r\n|[\r\v\f\u0085\u2028\u2029]/g;
// Control codes, and the invisible marks that split a word or reorder what follows them.
const INVISIBLE = /[^\P{Cc}\n]|[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffe\uffff]/gu;
// Dropping only the escape would leave "[32m" in the text.
// eslint-disable-next-line no-control-regex
const COLOUR_CODES = /\u001b\[[\d;]*m/g;
const HALF_CHARACTERS = /\p{Cs}/gu;

// No language stacks more than 30 accents on a letter, and normalising a long run of them takes minutes.
const ENDLESS_ACCENTS = /\p{M}{31}/u;

/** A tab becomes a space: dropping it would join two readings into one number. */
export function cleanText(sent: string): string {
  if (PLAIN_ASCII.test(sent)) return sent.trim();
  const visible = sent
    .replace(HALF_CHARACTERS, '')
    .replace(COLOUR_CODES, '')
    .replace(LINE_BREAKS, '\n')
    .replaceAll('\t', ' ')
    .replace(INVISIBLE, '')
    .trim();
  if (withoutInvisibles(visible).trim() === '') return '';
  return plainBullets(ENDLESS_ACCENTS.test(visible) ? visible : visible.normalize('NFC'));
}

/** Whether a value says nothing: null, empty text, or a list or object holding only such values. */
export function isBlank(sent: unknown): boolean {
  if (sent === null || sent === undefined) return true;
  if (typeof sent === 'string') return cleanText(sent) === '';
  if (Array.isArray(sent)) return sent.every(isBlank);
  return membersOf(sent)?.every(([, value]) => isBlank(value)) ?? false;
}

/** The clean text of a single value. A list or an object is refused, saying what was `expected`. */
export function readScalar(sent: unknown, at: ParseContext, expected: string): string | null {
  if (typeof sent === 'string' || typeof sent === 'number') return cleanText(String(sent)) || null;
  return isBlank(sent) ? null : at.refuse(`Must be ${expected}.`);
}

/** As `readScalar`, for a code, a number or a date, in which an invisible character can mean nothing. */
export function readToken(sent: unknown, at: ParseContext, expected: string): string | null {
  const value = readScalar(sent, at, expected);
  return value === null || PLAIN_ASCII.test(value) ? value : withoutInvisibles(value).trim();
}

export const text: Reader<string> = {
  schema: { type: 'string' },
  read(sent, at) {
    const value = readScalar(sent, at, 'text');
    if (typeof sent === 'string' && /[\p{Cs}\ufffd]/u.test(sent)) {
      at.warn('A character was damaged before it reached us. Check this text.');
    }
    return value;
  },
};

/** Text passed through `tidy`, such as an identifier losing its spaces. */
export const tidied = (tidy: (value: string) => string): Reader<string> => ({
  schema: text.schema,
  read(sent, at) {
    const value = text.read(sent, at);
    return value === null ? null : cleanText(tidy(value)) || null;
  },
});

/** Text on one line, up to a length. Line breaks become the `separator`. */
export const oneLine = (maxLength: number, separator = ' '): Reader<string> => ({
  schema: { ...text.schema, maxLength },
  read(sent, at) {
    const value = text.read(sent, at)?.replace(/\s+/g, (space) => (space.includes('\n') ? separator : ' ')) ?? null;
    return value === null || value.length <= maxLength ? value : at.refuse(`Must be ${maxLength} characters or fewer.`);
  },
});

/** Text of a given shape. `expected` completes "Must be …". */
export const matching = (reader: Reader<string>, shape: RegExp, expected: string): Reader<string> => ({
  schema: reader.schema,
  read(sent, at) {
    const value = reader.read(sent, at);
    return value === null || shape.test(value) ? value : at.refuse(`Must be ${expected}.`);
  },
});

/** A code from a list, in any letter case. */
export function code<Code extends string>(list: CodeList<Code>, spellings: Record<string, Code> = {}): Reader<Code> {
  const codes = codesOf(list);
  const known = new Map([
    ...codes.map((each): [string, Code] => [each.toLowerCase(), each]),
    ...Object.entries(spellings),
  ]);
  const expected = `one of ${codes.join(', ')}`;
  return {
    schema: { type: 'string', enum: codes },
    read(sent, at) {
      const value = readToken(sent, at, expected);
      return value === null ? null : (known.get(value.toLowerCase()) ?? at.refuse(`Must be ${expected}.`));
    },
  };
}

export const yesOrNo: Reader<boolean> = {
  schema: { type: 'boolean' },
  read(sent, at) {
    if (typeof sent === 'boolean') return sent;
    const value = readToken(sent, at, 'true or false');
    if (value === null) return null;
    if (/^(true|t|yes|y|on|1(\.0+)?)$/i.test(value)) return true;
    if (/^(false|f|no|n|off|0(\.0+)?)$/i.test(value)) return false;
    return at.refuse('Must be true or false.');
  },
};
