import { plainBullets } from '../../clinical/bullets';
import { type CodeList, codesOf } from '../../clinical/code-lists';
import { withoutInvisibles } from '../../clinical/identifiers';
import { membersOf } from './json';
import type { ParseContext } from './parse-context';
import type { Reader } from './reader';

const PLAIN_ASCII = /^[ -~]*$/;
const LINE_BREAKS = /\r\n|[\r\v\f\u0085\u2028\u2029]/g;
// Matches control codes, and the invisible marks that split a word or reorder what follows them.
const INVISIBLE = /[^\P{Cc}\n]|[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffe\uffff]/gu;
// Terminal colour codes are removed whole, because dropping only the escape would leave "[32m" in the text.
// eslint-disable-next-line no-control-regex
const COLOUR_CODES = /\u001b\[[\d;]*m/g;
const LONE_SURROGATES = /\p{Cs}/gu;

// No language stacks more than 30 accents on a letter, and normalising a long run of them takes minutes.
const TOO_MANY_ACCENTS = /\p{M}{31}/u;

/**
 * Trims and normalises text, and removes control characters. A tab becomes a space, because dropping it would join two
 * readings into one number.
 */
export function cleanText(sent: string): string {
  if (PLAIN_ASCII.test(sent)) return sent.trim();
  const visible = sent
    .replace(LONE_SURROGATES, '')
    .replace(COLOUR_CODES, '')
    .replace(LINE_BREAKS, '\n')
    .replaceAll('\t', ' ')
    .replace(INVISIBLE, '')
    .trim();
  if (withoutInvisibles(visible).trim() === '') return '';
  return plainBullets(TOO_MANY_ACCENTS.test(visible) ? visible : visible.normalize('NFC'));
}

/** Returns true for null, empty text, or a list or object that holds only such values. */
export function isBlank(sent: unknown): boolean {
  if (sent === null || sent === undefined) return true;
  if (typeof sent === 'string') return cleanText(sent) === '';
  if (Array.isArray(sent)) return sent.every(isBlank);
  return membersOf(sent)?.every(([, value]) => isBlank(value)) ?? false;
}

/** Reads a single value as clean text. A list or an object is refused, with a message that says what was `expected`. */
export function readScalar(sent: unknown, context: ParseContext, expected: string): string | null {
  if (typeof sent === 'string' || typeof sent === 'number') return cleanText(String(sent)) || null;
  return isBlank(sent) ? null : context.refuse(`Must be ${expected}.`);
}

/**
 * Like `readScalar`, but removes every invisible character, because they mean nothing in a code, a number or a date.
 */
export function readToken(sent: unknown, context: ParseContext, expected: string): string | null {
  const value = readScalar(sent, context, expected);
  return value === null || PLAIN_ASCII.test(value) ? value : withoutInvisibles(value).trim();
}

export const text: Reader<string> = {
  schema: { type: 'string' },
  read(sent, context) {
    const value = readScalar(sent, context, 'text');
    if (typeof sent === 'string' && /[\p{Cs}\ufffd]/u.test(sent)) {
      context.warn('A character was damaged before it reached us. Check this text.');
    }
    return value;
  },
};

/** Reads text and passes it through `tidy`, for example to remove the spaces from an identifier. */
export const tidied = (tidy: (value: string) => string): Reader<string> => ({
  schema: text.schema,
  read(sent, context) {
    const value = text.read(sent, context);
    return value === null ? null : cleanText(tidy(value)) || null;
  },
});

/** Reads text as one line of limited length. Line breaks become the `separator`. */
export const oneLine = (maxLength: number, separator = ' '): Reader<string> => ({
  schema: { ...text.schema, maxLength },
  read(sent, context) {
    const value =
      text.read(sent, context)?.replace(/\s+/g, (space) => (space.includes('\n') ? separator : ' ')) ?? null;
    return value === null || value.length <= maxLength
      ? value
      : context.refuse(`Must be ${maxLength} characters or fewer.`);
  },
});

/** Reads text that must match a pattern. `expected` completes the message "Must be …". */
export const matching = (reader: Reader<string>, shape: RegExp, expected: string): Reader<string> => ({
  schema: reader.schema,
  read(sent, context) {
    const value = reader.read(sent, context);
    return value === null || shape.test(value) ? value : context.refuse(`Must be ${expected}.`);
  },
});

/** Reads a code from a list, in any letter case. */
export function code<Code extends string>(list: CodeList<Code>, spellings: Record<string, Code> = {}): Reader<Code> {
  const codes = codesOf(list);
  const known = new Map([
    ...codes.map((each): [string, Code] => [each.toLowerCase(), each]),
    ...Object.entries(spellings),
  ]);
  const expected = `one of ${codes.join(', ')}`;
  return {
    schema: { type: 'string', enum: codes },
    read(sent, context) {
      const value = readToken(sent, context, expected);
      return value === null ? null : (known.get(value.toLowerCase()) ?? context.refuse(`Must be ${expected}.`));
    },
  };
}

export const yesOrNo: Reader<boolean> = {
  schema: { type: 'boolean' },
  read(sent, context) {
    if (typeof sent === 'boolean') return sent;
    const value = readToken(sent, context, 'true or false');
    if (value === null) return null;
    if (/^(true|t|yes|y|on|1(\.0+)?)$/i.test(value)) return true;
    if (/^(false|f|no|n|off|0(\.0+)?)$/i.test(value)) return false;
    return context.refuse('Must be true or false.');
  },
};
