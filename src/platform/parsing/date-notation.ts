import { IANAZone, Info } from 'luxon';
import { plainDashes } from '../../clinical/identifiers';

/** Splits the written forms of dates and times into their parts. `dates.ts` decides what the parts mean. */

export interface WrittenTime {
  /** `HH:mm`, with `:ss` if it was written. */
  clock: string;
  /** `Z`, `±HH:mm` or nothing. */
  offset: string;
  /** A zone such as Europe/London, if one was named in place of an offset. */
  zone: string | null;
  isMidnight: boolean;
}

export interface WrittenDate {
  /** `YYYY-MM-DD`, which may not exist. */
  date: string;
  /** The day of the week, if one was written, where 0 is Sunday. */
  weekday: number | null;
  time: WrittenTime | null;
}

// The limit is far longer than any real date. It stops the patterns below from running on long text.
const MAX_LENGTH = 120;

const standardise = (written: string): string =>
  written.length > MAX_LENGTH ? '' : plainDashes(written).toUpperCase().replace(/\s+/g, ' ');

const OFFSET = String.raw`Z|BST|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?|UTC|GMT`;
// Java and Temporal name the zone in square brackets, and JavaScript describes it in round ones.
const TIME = new RegExp(
  String.raw`^(\d\d?):(\d\d)(:\d\d)?([.,]\d{1,9})? ?(AM|PM)? ?(${OFFSET})?(?: ?\[!?([\w/+:-]+)\]| \(([^()]+)\))?$`,
);

const asOffset = (written: string): string =>
  written
    .replace('BST', '+01')
    .replace(/^(UTC|GMT)$/, 'Z')
    .replace(/UTC|GMT/, '')
    .replace(/^(.\d\d)$/, '$1:00')
    .replace(/^(.\d\d)(\d\d)$/, '$1:$2');

function timeIn(text: string): WrittenTime | null {
  const match = TIME.exec(text.replace(/^(\d\d)(\d\d)(\d\d)(?=$|[Z.+-])/, '$1:$2:$3'));
  if (!match) return null;
  const [, hours, minutes = '', seconds = '', fraction = '', meridiem, written = '', named, described] = match;
  if (Number(hours) > (meridiem ? 12 : 23) || Number(minutes) > 59 || Number(seconds.slice(1)) > 59) return null;
  if ((fraction && !seconds) || (meridiem && Number(hours) === 0)) return null;

  const offset = asOffset(written);
  if (!/^(|Z|[+-](0\d|1[0-4]):[0-5]\d)$/.test(offset)) return null;
  // An offset fixes the instant, whatever is named beside it.
  const zone = offset ? null : (named ?? described ?? null);
  if (zone !== null && !IANAZone.isValidZone(zone)) return null;

  const hour = meridiem ? (Number(hours) % 12) + (meridiem === 'PM' ? 12 : 0) : Number(hours);
  const clock = `${String(hour).padStart(2, '0')}:${minutes}${seconds}`;
  return { clock, offset, zone, isMidnight: !/[1-9]/.test(clock + fraction) };
}

const MONTHS = Info.months('long', { locale: 'en-GB' }).map((name) => name.toUpperCase());
const WEEKDAYS = ['SUNDAY', 'MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY'];

/** Finds a month or a weekday by its name, or by the start of its name. */
const indexIn = (names: string[], word: string): number => names.findIndex((name) => name.startsWith(word));

const [DAY, MONTH, YEAR] = [
  String.raw`(?<day>\d\d?)(?:ST|ND|RD|TH)?`,
  '(?<month>[A-Z]{3,9})',
  String.raw`(?<year>\d{4})`,
];
const [GAP, WEEKDAY] = ['[ ,./-]', String.raw`(?:(?<weekday>[A-Z]{3,9})\.?,? )?`];
// XML Schema lets a date have a zone and no time.
const THEN_TIME = String.raw`(?:(?:T|,? (?:AT )?)(?<time>.+)|Z|[+-]\d\d:\d\d)?`;

// All-digit dates with the day or the month first are ambiguous, so no form reads them. Without separators, their
// century would be read as the month, so they are refused as dates that do not exist.
const DATES = [
  String.raw`${YEAR}(?<gap>[/.-])(?<month>\d\d?)\k<gap>(?<day>\d\d?)${THEN_TIME}`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)${THEN_TIME}`,
  `${WEEKDAY}${DAY}(?: OF)?${GAP}*${MONTH}${GAP}*${YEAR}${THEN_TIME}`,
  `${WEEKDAY}${MONTH}${GAP}*${DAY}${GAP}+${YEAR}${THEN_TIME}`,
  `${YEAR}${GAP}*${MONTH}${GAP}*${DAY}${THEN_TIME}`,
  // Java and C print dates in this form, with the year last.
  `${WEEKDAY}${MONTH} ${DAY} (?<time>.+) ${YEAR}`,
].map((form) => new RegExp(`^${form}$`));

export function parseDate(written: string): WrittenDate | null {
  const text = standardise(written);
  const parts: Partial<Record<string, string>> = DATES.find((form) => form.test(text))?.exec(text)?.groups ?? {};
  const { year, month, day } = parts;
  if (!year || !month || !day) return null;

  const monthNumber = /\d/.test(month) ? month : String(indexIn(MONTHS, month) + 1 || '');
  const weekday = parts.weekday === undefined ? null : indexIn(WEEKDAYS, parts.weekday);
  const time = parts.time === undefined ? undefined : timeIn(parts.time);
  if (!monthNumber || weekday === -1 || time === null) return null;
  return { date: `${year}-${monthNumber.padStart(2, '0')}-${day.padStart(2, '0')}`, weekday, time: time ?? null };
}

export const parseTime = (written: string): WrittenTime | null => timeIn(standardise(written));
