import { DateTime } from 'luxon';
import { UK } from '../../clinical/calendar';
import { date } from '../../platform/parsing/dates';
import { ParseContext, type Problem } from '../../platform/parsing/parse-context';
import { cleanText } from '../../platform/parsing/text';
import { Appointment } from '../../progress/appointment.entity';
import { InvalidInput } from '../../referrals/referral.errors';
import { dateIn } from '../shared/controls';
import type { Answers } from '../shared/form-answers';

const [MAX_YEARS_AGO, MAX_YEARS_AHEAD, MAX_MINUTES] = [1, 3, 24 * 60];

/** Reads `14:30`, `1430` or `2.30pm`. A bare `2:30` is refused, because its writer probably means the afternoon. */
function timeOfDayIn(typed: string): { hour: number; minute: number } | null {
  const [, hours, minutes = '00', half] = /^(\d\d?)(?:[:.]?([0-5]\d))? ?(am|pm)?$/.exec(typed.toLowerCase()) ?? [];
  const [hour, minute] = [Number(hours), Number(minutes)];
  if (half) return hour >= 1 && hour <= 12 ? { hour: (hour % 12) + (half === 'pm' ? 12 : 0), minute } : null;
  return hour <= 23 && typed.length > 2 && !/^[0-6]$/.test(hours ?? '') ? { hour, minute } : null;
}

/** Reads an appointment's date, UK time and length, and throws every problem. */
export function appointmentTimesIn(answers: Answers): Pick<Appointment, 'startsAt' | 'endsAt'> {
  const problems: Problem[] = [];
  const day = date.read(dateIn(answers, 'date'), new ParseContext());
  const timeOfDay = timeOfDayIn(cleanText(answers.time ?? ''));
  const minutes = Number(/^\d{1,4}$/.exec(cleanText(answers.minutes ?? ''))?.[0] ?? 0);
  const [start, now] = [DateTime.fromISO(day ?? '', UK).set(timeOfDay ?? {}), DateTime.now()];

  if (!day) problems.push({ field: 'date', message: 'Enter a real date, with four digits for the year' });
  else if (start < now.minus({ years: MAX_YEARS_AGO }) || start > now.plus({ years: MAX_YEARS_AHEAD }))
    problems.push({ field: 'date', message: 'Check the year' });
  // The hour differs if the clocks go forward over it.
  if (!timeOfDay || (day && start.hour !== timeOfDay.hour))
    problems.push({ field: 'time', message: 'Enter a time such as 14:30 or 2:30pm' });
  if (minutes < 1 || minutes > MAX_MINUTES)
    problems.push({ field: 'minutes', message: 'Enter the length in minutes, such as 30' });
  if (problems.length > 0) throw new InvalidInput(problems);

  return { startsAt: start.toJSDate().toISOString(), endsAt: start.plus({ minutes }).toJSDate().toISOString() };
}
