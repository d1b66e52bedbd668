import { foldName } from '../clinical/names';
import type { Name, Patient } from '../referrals/details/person.dto';
import { type DeathNotice, outcomeAlone, type TraceResult } from './trace.entity';

/** What we read of a person's record in PDS. */
export interface PdsRecord {
  nhsNumber: string;
  isRestricted: boolean;
  birthDate: string | null;
  names: { family: string; given: string }[];
  death: DeathNotice | null;
  gpOdsCode: string | null;
}

/** `none` means an unknown or invalidated number, or a search with no single match. `refused` is a bad request. */
export type PdsAnswer = PdsRecord | 'none' | 'refused';

const lettersOf = (text: string | null): string => foldName(text?.slice(0, 200) ?? '').replace(/\P{L}/gu, '');

function isSameName(ours: Name, theirs: PdsRecord['names'][number]): boolean {
  // Nothing says which word of a whole name is which, so any may match.
  const words = ours.fullName?.slice(0, 200).split(/\s+/) ?? [];
  const starts = (part: string | null, other: string, length: number): boolean =>
    lettersOf(other) !== '' &&
    (part ? [part] : words).some((each) => lettersOf(each).slice(0, length) === lettersOf(other).slice(0, length));
  return starts(ours.family, theirs.family, 3) && starts(ours.given, theirs.given, 1);
}

/**
 * GP Connect's rule: the birth dates are equal, or two of their three parts agree and so do the first three letters of
 * the family name and the first initial.
 */
function isSamePerson({ name, dateOfBirth }: Pick<Patient, 'name' | 'dateOfBirth'>, record: PdsRecord): boolean {
  const theirs = record.birthDate?.split('-') ?? [];
  const agreeing = dateOfBirth?.split('-').filter((part, index) => part === theirs[index]).length;
  return agreeing === 3 || (agreeing === 2 && name !== null && record.names.some((each) => isSameName(name, each)));
}

/** Decides what PDS's answer means for this patient, and what of it may be kept. */
export function judgeAnswer(
  patient: Pick<Patient, 'NHSNumber' | 'name' | 'dateOfBirth'>,
  answer: PdsAnswer,
): TraceResult {
  if (answer === 'refused') return outcomeAlone('notTraced');
  if (answer === 'none') return outcomeAlone(patient.NHSNumber ? 'disputed' : 'noMatch');
  const { nhsNumber, isRestricted, birthDate, death, gpOdsCode } = answer;

  if (!patient.NHSNumber) {
    // To say that a record was found, and give no number, would show it to be restricted.
    if (isRestricted || !isSamePerson(patient, answer)) return outcomeAlone('noMatch');
    return { outcome: 'found', foundNhsNumber: nhsNumber, death, gpOdsCode };
  }
  // A record with no whole date of birth can neither confirm the number nor dispute it.
  if (!isSamePerson(patient, answer)) return outcomeAlone(birthDate?.length === 10 ? 'disputed' : 'notTraced');
  if (isRestricted) return outcomeAlone('verified');
  return nhsNumber === patient.NHSNumber
    ? { outcome: 'verified', foundNhsNumber: null, death, gpOdsCode }
    : { outcome: 'superseded', foundNhsNumber: nhsNumber, death, gpOdsCode };
}
