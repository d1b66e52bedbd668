import { DateTime } from 'luxon';
import { isInTheFuture, isRealDate, UK } from '../../clinical/calendar';
import { parseDate, parseTime, type WrittenDate } from './date-notation';
import type { ParseContext } from './parse-context';
import type { Reader } from './reader';
import { readToken } from './text';

const DATE_FORM = 'a date in the form YYYY-MM-DD, such as 1997-08-11, or with its month as a word';
const TIME_FORM = 'a time of day, such as 14:15 or 14:15:22Z';

// What databases and languages store when they have no date.
const PLACEHOLDER = /^(000[01]-.*|9999-.*|(1601|1753|1800|1900)-01-01|1899-12-3[01])$/;

/**
 * The date in the UK, and the time of day there. Midnight in any zone is a date that was given a time only to be sent,
 * often with an offset that the UK did not have on that day, so it is taken as written.
 */
function inTheUk({ date, time }: WrittenDate): { date: string | null; clock: string | null } {
  if (!time || time.isMidnight) return { date, clock: null };
  if (!time.offset && !time.zone) return { date, clock: time.clock };
  const instant = DateTime.fromISO(`${date}T${time.clock}${time.offset}`, { zone: time.zone ?? UK.zone });
  const there = instant.setZone(UK.zone);
  return { date: there.toISODate(), clock: there.toFormat('HH:mm:ss') };
}

const isNearMidnight = (clock: string): boolean => clock >= '22:00' || clock <= '02:00:00';

/** Whether a zone, wrongly applied by the sender, could have moved this to the day before or after. */
function mayHaveSlipped({ time }: WrittenDate, ukClock: string | null): boolean {
  if (!time || ukClock === null || ukClock === '00:00:00') return false;
  return isNearMidnight(ukClock) || isNearMidnight(time.clock);
}

function readDate(sent: unknown, at: ParseContext, isBirth: boolean): string | null {
  const text = readToken(sent, at, DATE_FORM);
  if (text === null) return null;
  const written = parseDate(text);
  if (!written) return at.refuse(`Must be ${DATE_FORM}.`);

  const { date, clock } = inTheUk(written);
  if (PLACEHOLDER.test(written.date) || PLACEHOLDER.test(date ?? '')) {
    at.warn(`${written.date} is a placeholder for no date, so it was left out.`);
    return null;
  }
  if (date === null || !isRealDate(date)) return at.refuse(`There is no such date. Must be ${DATE_FORM}.`);
  if (written.weekday !== null && written.weekday !== new Date(written.date).getUTCDay()) {
    return at.refuse(`That date did not fall on that day of the week. Must be ${DATE_FORM}.`);
  }
  if (date < '1900') at.warn('This date is before 1900. Check it.');
  if (isInTheFuture(date)) at.warn('This date is in the future. Check it.');
  if (isBirth && mayHaveSlipped(written, clock)) {
    at.warn(`This was sent as ${text}, which is close to midnight, so it may be a day out. Check it.`);
  }
  return date;
}

/** A calendar date, kept as `YYYY-MM-DD` text so that no time zone can move it. */
export const date: Reader<string> = {
  schema: { type: 'string', format: 'date' },
  read: (sent, at) => readDate(sent, at, false),
};

export const dateOfBirth: Reader<string> = { schema: date.schema, read: (sent, at) => readDate(sent, at, true) };

/** A time of day, with its seconds and offset only if they were sent. */
export const time: Reader<string> = {
  schema: { type: 'string' },
  read(sent, at) {
    const text = readToken(sent, at, TIME_FORM);
    if (text === null) return null;
    // Languages with no type for a time alone send a whole timestamp.
    const alone = parseTime(text);
    const stamp = alone ? null : parseDate(text);
    const written = alone ?? stamp?.time;
    // A time with no offset is the UK's, so no other zone's can be kept without one.
    if (!written || (written.zone ?? UK.zone).toUpperCase() !== UK.zone.toUpperCase()) {
      return at.refuse(`Must be ${TIME_FORM}.`);
    }
    if (stamp) at.warn(`Only the time was kept, not the date ${stamp.date}.`);
    return written.clock + written.offset;
  },
};
