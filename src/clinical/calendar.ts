import { DateTime, IANAZone } from 'luxon';

const [HOUR_MS, MAX_HOURS_KEPT] = [3_600_000, 10_000];

/** Looking up an offset is slow, and the UK's changes only on the hour, so each hour's is kept. */
class UkZone extends IANAZone {
  private readonly offsets = new Map<number, number>();

  override offset(milliseconds: number): number {
    const hour = Math.floor(milliseconds / HOUR_MS);
    if (this.offsets.size > MAX_HOURS_KEPT) this.offsets.clear();
    const offset = this.offsets.get(hour) ?? super.offset(milliseconds);
    this.offsets.set(hour, offset);
    return offset;
  }
}

export const UK = { zone: new UkZone('Europe/London'), locale: 'en-GB' };

/** Combines a date and a time of day into a timestamp with an offset. A time with no zone is read as UK time. */
export const instantOn = (date: string, time: string): string =>
  DateTime.fromISO(`${date}T${time}`, { ...UK, setZone: true }).toISO({ suppressMilliseconds: true }) ?? date;

/** Returns true if a `YYYY-MM-DD` date exists. The day is compared because `Date` rolls 31 February over into March. */
export const isRealDate = (date: string): boolean => new Date(date).getUTCDate() === Number(date.slice(8));

// Today's date is cached for the hour, because every create asks for it.
let cachedToday = { hour: NaN, date: '' };

export function today(): string {
  const hour = Math.floor(Date.now() / HOUR_MS);
  if (hour !== cachedToday.hour) cachedToday = { hour, date: DateTime.local(UK).toFormat('yyyy-MM-dd') };
  return cachedToday.date;
}

export const isInTheFuture = (date: string): boolean => date > today();

/** Returns the age in whole years on a date, or null if the date of birth is later. */
export function ageOn(date: string, dateOfBirth: string): number | null {
  if (dateOfBirth > date) return null;
  const birthdayToCome = date.slice(5) < dateOfBirth.slice(5);
  return Number(date.slice(0, 4)) - Number(dateOfBirth.slice(0, 4)) - Number(birthdayToCome);
}

/** Writes the month as a word, so that nobody can mistake it for the day. */
export const formatDate = (date: string): string => DateTime.fromISO(date, UK).toFormat('d MMMM yyyy');

export const formatInstant = (timestamp: string): string =>
  DateTime.fromISO(timestamp, UK).toFormat("d MMMM yyyy 'at' HH:mm");

/**
 * Shows a time with its zone. It is not converted, because without a date we cannot tell whether summer time applies.
 */
export const formatTime = (time: string): string => time.replace(/Z$/, ' UTC').replace(/[+-]\d\d:\d\d$/, ' UTC$&');

/** Formats a time to the minute, in UK local time on that date. Without a date, the time keeps its own zone. */
export function formatUkTime(time: string, date: string | null): string {
  if (date !== null && /[Z+-]/.test(time)) return DateTime.fromISO(`${date}T${time}`, UK).toFormat('HH:mm');
  return formatTime(time.replace(/^(\d\d:\d\d):\d\d/, '$1'));
}
