import { URGENCIES } from '../clinical/code-lists';
import { isWithin } from '../reading/paths';
import type { ReferralDetails } from '../referrals/details/referral-details.dto';
import { type EyeTable, refractionTable } from '../referrals/summary/eye-tables';
import { choice, clinicType, dayMonthYear, longText, type Question, shortText, whichEye } from './questions';

export interface Form {
  /** The last part of its address. */
  name: string;
  title: string;
  questions: Question[];
  /** Shown above the questions. */
  table?: (details: ReferralDetails) => EyeTable;
}

const nameQuestions = (path: string): Question[] => [
  shortText(`${path}.prefix`, 'Title (optional)'),
  shortText(`${path}.given`, 'Given names'),
  shortText(`${path}.family`, 'Family name'),
  shortText(`${path}.fullName`, 'Full name (optional)', 'For a name that does not divide into parts.'),
];

/** Between them, these cover all that the gate can ask of the referral's details. */
export const FORMS: Form[] = [
  {
    name: 'referral',
    title: 'Referral details',
    questions: [
      choice('urgent', 'Urgency', URGENCIES),
      clinicType,
      longText('reasonForReferral', 'Reason for referral'),
      longText('additionalInformation', 'Other information (optional)'),
    ],
  },
  {
    name: 'patient',
    title: 'Patient’s details',
    questions: [
      ...nameQuestions('patient.name'),
      dayMonthYear('patient.dateOfBirth', 'Date of birth'),
      shortText('patient.NHSNumber', 'NHS number (optional)', 'Ten digits. Leave it empty if you do not know it.'),
    ],
  },
  { name: 'referrer', title: 'Referrer’s name', questions: nameQuestions('referrer.name') },
  { name: 'eye', title: 'Refraction with no eye', questions: [whichEye], table: refractionTable },
];

/** The question at which a problem with this field is put right. For a whole name, that is the family name. */
export const questionFor = ({ questions }: Form, field: string): Question | undefined =>
  questions.find(({ path }) => isWithin(field, path) || path === `${field}.family`);

export const controlId = ({ path, control }: Question): string => (control === 'date' ? `${path}-day` : path);

/** Where to put a field right: on one of the forms, or else on the referral's own page. */
export function linkToField(referralPath: string, field: string): string {
  for (const form of FORMS) {
    const question = questionFor(form, field);
    if (question) return `${referralPath}/change/${form.name}#${controlId(question)}`;
  }
  return `#${field}`;
}
