import type { Coding } from 'fhir/r4';
import { DateTime, type DurationLike } from 'luxon';
import { UK } from '../../../clinical/calendar';

/** Parses the values of FHIR search parameters. */

export class BadValue extends Error {}

/** Splits on a separator that no backslash escapes. The escapes stay, for a later split. */
export function splitOn(separator: ',' | '|', value: string): string[] {
  const parts = [''];
  for (const [piece] of value.matchAll(/\\[^]|[^]/g))
    parts.push(piece === separator ? '' : (parts.pop() ?? '') + piece);
  return parts;
}

export const unescaped = (value: string): string => value.replace(/\\([\\,|$])/g, '$1');

export interface Token {
  /** Undefined matches any system, and an empty string matches only a code with no system. */
  system: string | undefined;
  /** An empty string matches any code in the system. */
  code: string;
}

export function tokenFrom(value: string): Token {
  const [first = '', second, third] = splitOn('|', value).map(unescaped);
  if (third !== undefined) throw new BadValue('A token is a code, or a system and a code with one | between them.');
  return second === undefined ? { system: undefined, code: first } : { system: first, code: second };
}

export const isInSystem = (token: Token, system = ''): boolean => token.system === undefined || token.system === system;

export const isMatch = (token: Token, { system, code }: Coding): boolean =>
  isInSystem(token, system) && (token.code === '' || token.code === code);

const PREFIXES = ['eq', 'ne', 'gt', 'ge', 'lt', 'le', 'sa', 'eb', 'ap'] as const;

export interface DateRange {
  prefix: (typeof PREFIXES)[number];
  from: DateTime<true>;
  /** The exclusive end of the range. */
  until: DateTime<true>;
  hasTime: boolean;
}

// A "+" that was not percent-encoded arrives as a space.
const DATE = /^([a-z]{2})?([12]\d{3})(-\d\d)?(-\d\d)?(?:(T\d\d:\d\d)(:\d\d)?(\.\d{1,9})?(Z|[+ -]\d\d:\d\d)?)?$/;

/** Parses a date as the whole range that its precision covers. A date with no zone is read in UK time. */
export function dateRangeFrom(value: string): DateRange {
  const [, named = 'eq', year, month, day, minute, second, fraction, zone] = DATE.exec(value) ?? [];
  const prefix = PREFIXES.find((each) => each === named);
  const from = DateTime.fromISO([year, month, day, minute, second, fraction, zone?.replace(' ', '+')].join(''), UK);
  if (!prefix || !from.isValid || (minute && !day) || (fraction && !second)) {
    throw new BadValue('It must be a date such as 2026-03, ge2026-03-14 or lt2026-03-14T09:30:00Z.');
  }
  const precisions: [unknown, DurationLike][] = [
    [fraction, { milliseconds: 10 ** Math.max(0, 4 - (fraction?.length ?? 0)) }],
    [second, { seconds: 1 }],
    [minute, { minutes: 1 }],
    [day, { days: 1 }],
    [month, { months: 1 }],
  ];
  const until = from.plus(precisions.find(([given]) => given)?.[1] ?? { years: 1 });
  // For `ap` (approximately), FHIR suggests a margin of a tenth of the gap between now and the date.
  const slack = prefix === 'ap' ? Math.round(Math.abs(from.diffNow().toMillis()) / 10) : 0;
  return { prefix, from: from.minus(slack), until: until.plus(slack), hasTime: minute !== undefined };
}
