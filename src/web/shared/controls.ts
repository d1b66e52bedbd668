import type { CodeList } from '../../clinical/code-lists';
import { cleanText } from '../../platform/parsing/text';
import type { Answers } from './form-answers';

export interface Option {
  value: string;
  text: string;
}

export const optionsFrom = (list: CodeList): Option[] =>
  Object.entries(list).map(([value, { label }]) => ({ value, text: label }));

export const dateBoxes = (path: string): string[] => ['day', 'month', 'year'].map((part) => `${path}[${part}]`);

/** Joins the three boxes into text for the date reader. Returns null if all are empty. */
export function dateIn(boxes: Answers, path: string): string | null {
  const [day = '', month = '', year = ''] = dateBoxes(path).map((box) => cleanText(boxes[box] ?? ''));
  if (!day && !month && !year) return null;
  // Each box must hold only its own part, so that a typed time or zone cannot move the date.
  const isWellFormed = /^\d\d?$/.test(day) && /^(\d\d?|[a-z]+)$/i.test(month) && /^\d{4}$/.test(year);
  return isWellFormed ? `${year}-${month}-${day}` : `Day ${day}, month ${month}, year ${year}`;
}
