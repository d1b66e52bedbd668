import { DateTime } from 'luxon';

export const UK = { zone: 'Europe/London', locale: 'en-GB' };

/** A time of day on a date, with its offset. A time that has no zone is the UK's. */
export const instantOn = (date: string, time: string): string =>
  DateTime.fromISO(`${date}T${time}`, { ...UK, setZone: true }).toISO({ suppressMilliseconds: true }) ?? date;

/** For text in the form `YYYY-MM-DD`. `Date` rolls 31 February over into March. */
export const isRealDate = (date: string): boolean => new Date(date).getUTCDate() === Number(date.slice(8));

// Time zones are slow, and the UK's date can change only on the hour.
let known = { hour: NaN, date: '' };

export function today(): string {
  const hour = Math.floor(Date.now() / 3_600_000);
  if (hour !== known.hour) known = { hour, date: DateTime.local(UK).toFormat('yyyy-MM-dd') };
  return known.date;
}

export const isInTheFuture = (date: string): boolean => date > today();

/** In whole years, or null if the person is yet to be born. */
export function ageOn(date: string, dateOfBirth: string): number | null {
  if (dateOfBirth > date) return null;
  const birthdayToCome = date.slice(5) < dateOfBirth.slice(5);
  return Number(date.slice(0, 4)) - Number(dateOfBirth.slice(0, 4)) - Number(birthdayToCome);
}

/** The month is a word, so that nobody can read it as the day. */
export const formatDate = (date: string): string => DateTime.fromISO(date, UK).toFormat('d MMMM yyyy');

export const formatInstant = (timestamp: string): string =>
  DateTime.fromISO(timestamp, UK).toFormat("d MMMM yyyy 'at' HH:mm");

/** A zone is shown, not converted: the time has no date of its own to tell summer from winter. */
export const formatTime = (time: string): string => time.replace(/Z$/, ' UTC').replace(/[+-]\d\d:\d\d$/, ' UTC$&');

/** A time of day to the minute, as clocks in the UK showed it on that date. With no date, it keeps its zone. */
export function formatUkTime(time: string, date: string | null): string {
  if (date !== null && /[Z+-]/.test(time)) return DateTime.fromISO(`${date}T${time}`, UK).toFormat('HH:mm');
  return formatTime(time.replace(/^(\d\d:\d\d):\d\d/, '$1'));
}
