import { isWithin } from '../reading/paths';
import type { Problem } from '../reading/place';
import { gapsInDetails } from '../referrals/gate';
import type { Referral } from '../referrals/referral.entity';
import { type EyeTable, findingsTable, refractionTable } from '../referrals/summary/eye-tables';
import {
  examinationSection,
  gpSection,
  patientSection,
  referrerSection,
  requestSection,
  type Section,
  sendingSection,
} from '../referrals/summary/sections';

interface Card {
  title: string;
  /** The form that its Change link opens. */
  form?: string;
  rows?: { label: string; text: string | null; notes: string[] }[];
  table?: EyeTable;
}

export interface SummaryView {
  cards: Card[];
  /** What to say beside a value in an eye table, by its path. */
  cellNotes: Record<string, string[]>;
  /** Warnings about things that have no place on the page, such as a field that we do not know. */
  otherWarnings: Problem[];
}

/** The whole referral as cards, with each gap and warning beside the value that it is about. */
export function summaryView({ details, warnings, ending }: Referral): SummaryView {
  const gaps = ending ? [] : gapsInDetails(details);
  const notes = [...gaps, ...warnings.filter(({ field }) => !gaps.some((gap) => gap.field === field))];
  const placed = new Set(gaps);
  const notesAt = (path: string): string[] => {
    const here = notes.filter(({ field }) => isWithin(field, path));
    for (const note of here) placed.add(note);
    return here.map(({ message }) => message);
  };

  const list = ({ title, rows }: Section, form?: string): Card => ({
    title,
    form,
    rows: rows
      .map(({ label, path, text }) => ({ label, text, notes: notesAt(path) }))
      .filter((row) => row.text !== null || row.notes.length > 0),
  });
  const [refraction, findings] = [refractionTable(details), findingsTable(details)];
  const cards = [
    ...(ending && ending.status !== 'closednotsubmitted' ? [list(sendingSection(ending))] : []),
    list(requestSection(details), 'referral'),
    list(patientSection(details), 'patient'),
    { title: refraction.title, table: refraction, form: details.refraction?.unspecified ? 'eye' : undefined },
    { title: findings.title, table: findings },
    list(examinationSection(details)),
    list(referrerSection(details), 'referrer'),
    list(gpSection(details)),
  ];
  const cells = [refraction, findings].flatMap(({ rows }) => rows.flatMap((row) => row.cells));
  const cellNotes = Object.fromEntries(cells.map(({ path }) => [path, notesAt(path)]));
  return { cards, cellNotes, otherWarnings: notes.filter((note) => !placed.has(note)) };
}
