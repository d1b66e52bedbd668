import fc from 'fast-check';
import { DateTime } from 'luxon';
import { formatUkTime } from '../../src/clinical/calendar';
import { date, dateOfBirth, time } from '../../src/platform/parsing/dates';
import { ParseContext } from '../../src/platform/parsing/parse-context';
import { dateIn } from '../../src/web/shared/controls';
import { SEED } from '../support/arbitraries';

function read(reader, sent: unknown) {
  const at = new ParseContext();
  const value = reader.read(sent, at);
  return { value, isRefused: at.findings.errors.length > 0, isWarned: at.findings.warnings.length > 0 };
}

test.each([
  ...['1951-04-05T00:00:00+01:00', '1951-04-05T00:00:00.000-05:00', '1951-04-05T00:00Z', '19510405T000000+1000'],
  ...['1951-04-05T00:00+01:00[Europe/London]', '1951-04-05T00:00[Asia/Tokyo]', '1951-04-05 12:00:00 AM +01:00'],
  ...['1951-04-05Z', '1951-04-05+01:00', '1951/04/05', '1951/4/5 00:00:00', '1951-04-05T12:00:00Z[UTC]'],
  ...[
    '5 April 1951',
    '05-APR-1951',
    '5th of April, 1951',
    'April 5, 1951',
    'Apr. 5th 1951',
    '05Apr1951',
    '1951-Apr-05',
  ],
  ...['Thursday, 5 April 1951', 'Thu, 05 Apr 1951 00:00:00 GMT', 'Thu Apr 05 00:00:00 BST 1951'],
  ...['Thu Apr 05 1951 00:00:00 GMT+0100 (British Summer Time)', '5\u00a0April\u200d 1951'],
])('a birth written as %s is on the date written', (sent) => {
  expect(read(dateOfBirth, sent)).toEqual({ value: '1951-04-05', isRefused: false, isWarned: false });
});

test.each([
  ['1997-08-10T23:00:00Z', '1997-08-11', false],
  ['1997-08-10T19:00[America/New_York]', '1997-08-11', false],
  ['1997-08-11T02:01:00', '1997-08-11', false],
  ['1997-12-10T21:59:00Z', '1997-12-10', false],
  ['1951-04-04T23:00:00Z', '1951-04-04', true],
  ['1997-12-10T22:00:00Z', '1997-12-10', true],
  ['1997-12-11T00:30:00+0100', '1997-12-10', true],
  ['1997-12-11T01:00:00+10:00', '1997-12-10', true],
  ['1997-08-11 23:59:59', '1997-08-11', true],
  ['1997-08-11T00:00:00.5+02:00', '1997-08-10', true],
])('%s is %s in the UK, and a birth near midnight is queried', (sent, value, isWarned) => {
  expect(read(dateOfBirth, sent)).toEqual({ value, isRefused: false, isWarned });
  expect(read(date, sent)).toEqual({ value, isRefused: false, isWarned: false });
});

test.each([
  ...['05/04/1951', '25-12-1951', '4.5.1951', '5 April 51', '5-Apr-51', 'April 1951', '5 Avril 1951', '1951/25/12'],
  ...['31 April 1951', '1951-02-29T00:00:00Z', 'Friday 5 April 1951', '1951-04-05T10:00[Nowhere/Land]', '1951/04-05'],
  ...['5 Ju 1951', 'Not known', `5${' '.repeat(5000)}x April 1951`],
])('a date that is ambiguous or does not exist is refused (case %#)', (sent) => {
  expect(read(dateOfBirth, sent)).toMatchObject({ value: null, isRefused: true });
});

test('no date moves, whatever zone its midnight is written in', () => {
  const zones = fc.constantFrom('Europe/London', 'UTC', 'UTC+1', 'America/Los_Angeles', 'Asia/Kolkata', 'UTC+13');
  const forms = fc.constantFrom(
    "yyyy-MM-dd'T'HH:mm:ssZZ",
    'd MMMM yyyy HH:mm ZZZ',
    "EEE MMM dd yyyy HH:mm:ss 'GMT'ZZZ",
  );
  fc.assert(
    fc.property(fc.nat(28_000), zones, forms, (days, zone, form) => {
      const day = DateTime.utc(1946).plus({ days }).toISODate();
      expect(read(dateOfBirth, DateTime.fromISO(day, { zone, locale: 'en-GB' }).toFormat(form)).value).toBe(day);
    }),
    { seed: SEED, numRuns: 500 },
  );
});

test.each([
  [['5', 'Apr', '1951'], '1951-04-05'],
  [['5 23:30-05:00', '4', '1951'], null],
  [['1951', 'April', '05'], null],
  [['', '4', '1951'], null],
])('the page’s boxes %j are read as %s', ([day, month, year], value) => {
  const typed = dateIn({ 'born[day]': day, 'born[month]': month, 'born[year]': year }, 'born');
  expect(read(date, typed)).toMatchObject({ value, isRefused: value === null });
});

test.each([
  ['10:20:59Z', '2024-06-01', '11:20'],
  ['10:20:00Z', '2024-12-01', '10:20'],
  ['10:20+02:00', '2024-06-01', '09:20'],
  ['10:20:30', '2024-06-01', '10:20'],
  ['10:20:00Z', null, '10:20 UTC'],
  ['10:20:00+01:00', null, '10:20 UTC+01:00'],
])('the time %s on %s is shown as %s, which can be typed back', (stored, day, shown) => {
  expect(formatUkTime(stored, day)).toBe(shown);
  expect(formatUkTime(read(time, shown).value, day)).toBe(shown);
});

test('a time keeps no zone that it cannot be stored with', () => {
  expect(read(time, '2024-06-01T10:20+01:00[Europe/London]').value).toBe('10:20+01:00');
  expect(read(time, '10:20[Europe/Paris]').isRefused).toBe(true);
});
