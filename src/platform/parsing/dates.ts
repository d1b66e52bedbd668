import { DateTime } from 'luxon';
import { isInTheFuture, isRealDate, UK } from '../../clinical/calendar';
import { parseDate, parseTime, type WrittenDate } from './date-notation';
import type { ParseContext } from './parse-context';
import type { Reader } from './reader';
import { readToken } from './text';

const DATE_FORM = 'a date in the form YYYY-MM-DD, such as 1997-08-11, or with its month as a word';
const TIME_FORM = 'a time of day, such as 14:15 or 14:15:22Z';

// Databases and languages store these placeholders when they have no date.
const PLACEHOLDER = /^(000[01]-.*|9999-.*|(1601|1753|1800|1900)-01-01|1899-12-3[01])$/;

/**
 * Converts a date and time to UK local time. Midnight in any zone is left as written, because it usually means a plain
 * date that was serialised as a timestamp, often with an offset that the UK did not have on that day.
 */
function toUkTime({ date, time }: WrittenDate): { date: string | null; clock: string | null } {
  if (!time || time.isMidnight) return { date, clock: null };
  if (!time.offset && !time.zone) return { date, clock: time.clock };
  const instant = DateTime.fromISO(`${date}T${time.clock}${time.offset}`, { zone: time.zone ?? UK.zone });
  const ukTime = instant.setZone(UK.zone);
  return { date: ukTime.toISODate(), clock: ukTime.toFormat('HH:mm:ss') };
}

const isNearMidnight = (clock: string): boolean => clock >= '22:00' || clock <= '02:00:00';

/** Returns true if a time zone mistake by the sender could have moved the date by a day. */
function mayBeOffByADay({ time }: WrittenDate, ukClock: string | null): boolean {
  if (!time || ukClock === null || ukClock === '00:00:00') return false;
  return isNearMidnight(ukClock) || isNearMidnight(time.clock);
}

function readDate(sent: unknown, context: ParseContext, isBirth: boolean): string | null {
  const text = readToken(sent, context, DATE_FORM);
  if (text === null) return null;
  const written = parseDate(text);
  if (!written) return context.refuse(`Must be ${DATE_FORM}.`);

  const { date, clock } = toUkTime(written);
  if (PLACEHOLDER.test(written.date) || PLACEHOLDER.test(date ?? '')) {
    context.warn(`${written.date} is a placeholder for no date, so it was left out.`);
    return null;
  }
  if (date === null || !isRealDate(date)) return context.refuse(`There is no such date. Must be ${DATE_FORM}.`);
  if (written.weekday !== null && written.weekday !== new Date(written.date).getUTCDay()) {
    return context.refuse(`That date did not fall on that day of the week. Must be ${DATE_FORM}.`);
  }
  if (date < '1900') context.warn('This date is before 1900. Check it.');
  if (isInTheFuture(date)) context.warn('This date is in the future. Check it.');
  if (isBirth && mayBeOffByADay(written, clock)) {
    context.warn(`This was sent as ${text}, which is close to midnight, so it may be a day out. Check it.`);
  }
  return date;
}

/** A calendar date, kept as `YYYY-MM-DD` text so that no time zone can move it. */
export const date: Reader<string> = {
  schema: { type: 'string', format: 'date' },
  read: (sent, context) => readDate(sent, context, false),
};

export const dateOfBirth: Reader<string> = {
  schema: date.schema,
  read: (sent, context) => readDate(sent, context, true),
};

/** A time of day, with its seconds and offset only if they were sent. */
export const time: Reader<string> = {
  schema: { type: 'string' },
  read(sent, context) {
    const text = readToken(sent, context, TIME_FORM);
    if (text === null) return null;
    // Languages with no type for a time alone send a whole timestamp.
    const timeOnly = parseTime(text);
    const timestamp = timeOnly ? null : parseDate(text);
    const written = timeOnly ?? timestamp?.time;
    // A time with no offset is read as UK time, so a time in another named zone is refused unless it has an offset.
    if (!written || (written.zone ?? UK.zone.name).toUpperCase() !== UK.zone.name.toUpperCase()) {
      return context.refuse(`Must be ${TIME_FORM}.`);
    }
    if (timestamp) context.warn(`Only the time was kept, not the date ${timestamp.date}.`);
    return written.clock + written.offset;
  },
};
