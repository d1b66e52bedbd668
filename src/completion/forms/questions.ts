import { ADULT_CLINICS, CLINICS, type CodeList } from '../clinical/code-lists';
import { valueAt } from '../reading/paths';
import { assignEye, EYE_CHOICES, type EyeChoice } from '../referrals/assign-eye';
import { clinicOf, type ReferralDetails } from '../referrals/details/referral-details.dto';
import type { Answers } from './visit';

export interface Option {
  value: string;
  text: string;
}

/** One control on a form, and the way between it and the record. Reading the value is left to the API's readers. */
export interface Question {
  /** The field asked about, which is also the control's name and ID. */
  path: string;
  label: string;
  hint?: string;
  control: 'input' | 'textarea' | 'date' | 'radios';
  options?: Option[];
  /** Shown in place of a reader's message, which is worded for a programmer. */
  ifUnreadable?: string;
  answersIn: (details: ReferralDetails) => Answers;
  corrections: (answers: Answers, details: ReferralDetails) => Record<string, unknown>;
}

export const optionsFrom = (list: CodeList): Option[] =>
  Object.entries(list).map(([value, { label }]) => ({ value, text: label }));

const textAt = (details: ReferralDetails, path: string): string => (valueAt(details, path) as string | null) ?? '';

export const longText = (path: string, label: string): Question => ({
  path,
  label,
  control: 'textarea',
  answersIn: (details) => ({ [path]: textAt(details, path) }),
  // A control that was not posted at all leaves its field alone.
  corrections: (answers) => (answers[path] === undefined ? {} : { [path]: answers[path] }),
});

export const shortText = (path: string, label: string, hint?: string): Question => ({
  ...longText(path, label),
  hint,
  control: 'input',
  // A browser would drop a line break here, and join the words on either side.
  answersIn: (details) => ({ [path]: textAt(details, path).replaceAll('\n', ' ') }),
});

export const choice = (path: string, label: string, list: CodeList): Question => ({
  ...longText(path, label),
  control: 'radios',
  options: optionsFrom(list),
});

/** Three boxes, so that the day and the month cannot change places. */
export function dayMonthYear(path: string, label: string): Question {
  const boxes = ['year', 'month', 'day'].map((part) => `${path}[${part}]`);
  return {
    path,
    label,
    hint: 'For example, 14 3 1951',
    control: 'date',
    ifUnreadable: `${label} must be a real date, with four digits for the year`,
    answersIn(details) {
      const parts = textAt(details, path).split('-');
      return Object.fromEntries(boxes.map((box, i) => [box, parts[i]]));
    },
    corrections(answers) {
      if (boxes.every((box) => answers[box] === undefined)) return {};
      const parts = boxes.map((box) => answers[box]?.trim() ?? '');
      return { [path]: parts.some(Boolean) ? parts.map((part) => part.padStart(2, '0')).join('-') : null };
    },
  };
}

export const clinicType: Question = {
  ...choice('referTo', 'Clinic type', CLINICS),
  answersIn: (details) => ({ referTo: clinicOf(details) ?? '' }),
  corrections: ({ referTo: clinic }) =>
    clinic ? { referTo: { [Object.hasOwn(ADULT_CLINICS, clinic) ? 'adultClinic' : 'childClinic']: clinic } } : {},
};

export const whichEye: Question = {
  ...choice('refraction.unspecified', 'Which eye are the values under “Eye not given” for?', EYE_CHOICES),
  hint: 'Check them against the patient’s record.',
  answersIn: () => ({}),
  corrections: ({ 'refraction.unspecified': eye = '' }, { refraction }) =>
    Object.hasOwn(EYE_CHOICES, eye) ? assignEye(refraction, eye as EyeChoice) : {},
};
