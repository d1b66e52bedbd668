import { isInTheFuture, isRealDate, ukDateAt } from '../clinical/calendar';
import { plainDashes } from '../clinical/identifiers';
import type { Reader } from './reader';
import { readScalar } from './text';

const DATE_FORM = 'a date in the form YYYY-MM-DD, such as 1997-08-11';
const TIME_FORM = 'a time of day, such as 14:15 or 14:15:22Z';

// With or without hyphens. Day-first or month-first digits cannot pass: the century would land in the month.
const DATE = /^(\d{4})(-?)(\d\d)\2(\d\d)(?:[T ](.+))?$/;
const TIME = /^(\d\d?):(\d\d)(:\d\d)?([.,]\d{1,9})? ?(AM|PM)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/;

// What databases and languages store when they have no date.
const PLACEHOLDER = /^(000[01]-.*|9999-.*|(1601|1753|1800|1900)-01-01|1899-12-3[01])$/;

interface TimeOfDay {
  clock: string;
  zone: string;
}

function parseTime(written: string): TimeOfDay | null {
  const match = TIME.exec(written.replace(/^(\d\d)(\d\d)(\d\d)(?=$|[Z.+-])/, '$1:$2:$3'));
  if (!match) return null;
  const [, hours, minutes = '', seconds = '', fraction, half, zone = ''] = match;
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds.slice(1)) > 59) return null;
  if ((fraction && !seconds) || (half && Number(hours) === 0)) return null;

  const hour = half ? (Number(hours) % 12) + (half === 'PM' ? 12 : 0) : Number(hours);
  const offset = zone
    .replace(/UTC|GMT/, 'Z')
    .replace(/^(.\d\d)$/, '$1:00')
    .replace(/^(.\d\d)(\d\d)$/, '$1:$2');
  if (!/^(|Z|[+-](0\d|1[0-4]):[0-5]\d)$/.test(offset)) return null;
  return { clock: `${String(hour).padStart(2, '0')}:${minutes}${seconds}`, zone: offset };
}

const standardise = (written: string): string => plainDashes(written).toUpperCase().replace(/\s/g, ' ');

/** A calendar date, kept as `YYYY-MM-DD` text so that no time zone can move it. */
export const date: Reader<string> = {
  schema: { type: 'string', format: 'date' },
  read(sent, at) {
    const written = readScalar(sent, at, DATE_FORM);
    if (written === null) return null;
    const [, year, , month, day, rest] = DATE.exec(standardise(written)) ?? [];
    const clockTime = rest === undefined ? undefined : parseTime(rest);
    if (!year || !month || !day || clockTime === null) return at.refuse(`Must be ${DATE_FORM}.`);

    const asWritten = `${year}-${month}-${day}`;
    const inUk = clockTime?.zone ? ukDateAt(`${asWritten}T${clockTime.clock}${clockTime.zone}`) : asWritten;
    if (PLACEHOLDER.test(asWritten) || PLACEHOLDER.test(inUk ?? '')) {
      at.warn(`${asWritten} is a placeholder for no date, so it was left out.`);
      return null;
    }
    if (inUk === null || !isRealDate(inUk)) return at.refuse(`There is no such date. Must be ${DATE_FORM}.`);
    if (inUk < '1900') at.warn('This date is before 1900. Check it.');
    if (isInTheFuture(inUk)) at.warn('This date is in the future. Check it.');
    return inUk;
  },
};

/** A time of day, with its seconds and zone only if they were sent. */
export const time: Reader<string> = {
  schema: { type: 'string' },
  read(sent, at) {
    const written = readScalar(sent, at, TIME_FORM);
    if (written === null) return null;
    // Languages with no type for a time alone send a whole timestamp.
    const [, day, rest = ''] = /^(\d{4}-\d\d-\d\d[T ])?(.*)$/.exec(standardise(written)) ?? [];
    const parsed = parseTime(rest);
    if (!parsed) return at.refuse(`Must be ${TIME_FORM}.`);
    if (day) at.warn(`Only the time was kept, not the date ${day.slice(0, -1)}.`);
    return parsed.clock + parsed.zone;
  },
};
