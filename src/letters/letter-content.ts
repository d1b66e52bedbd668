import { attachmentsSection } from '../attachments/attachment-summary';
import type { Attachment } from '../attachments/attachment.entity';
import { formatInstant } from '../clinical/calendar';
import { URGENCIES } from '../clinical/code-lists';
import type { Printed, Referral, Submitted } from '../referrals/referral.entity';
import { type EyeTable, findingsTable, refractionTable } from '../referrals/summary/eye-tables';
import { identityOf } from '../referrals/summary/identity';
import type { Section } from '../referrals/summary/rows';
import {
  examinationSection,
  gpSection,
  guardianSection,
  patientSection,
  referrerSection,
  requestSection,
  sendingSection,
} from '../referrals/summary/sections';
import { triageSection } from '../referrals/summary/triage';
import type { LetterBlock, LetterContent } from './letter-layout';

export const fromSection = ({ title, rows }: Section): LetterBlock => ({
  heading: [title],
  rows: rows.flatMap(({ label, text }) => (text === null ? [] : [[label, text]])),
});

const fromTable = ({ title, eyes, rows }: EyeTable): LetterBlock => ({
  heading: [title, ...eyes],
  rows: rows.map(({ label, cells }) => [label, ...cells.map(({ text }) => text ?? 'Not given')]),
});

/** Builds the letter's text and arranges it into bands and columns. */
export function letterContent(
  { id, reference, details }: Referral,
  ending: Submitted | Printed,
  attachments: Attachment[],
): LetterContent {
  const { name, dateOfBirth, nhsNumber } = identityOf(details);
  const how = ending.status === 'submitted' ? 'Sent electronically' : 'Printed to send by hand';
  const files =
    ending.status === 'submitted' && ending.service.route !== 'bars'
      ? 'Attachments'
      : 'Attachments, not enclosed: ask the referrer';
  return {
    title: `Eye care referral ${reference}`,
    urgency: details.urgent ? URGENCIES[details.urgent].label : '',
    pressing: details.urgent !== 'notUrgent',
    notice:
      details.GPAction === 'informationOnly' ? 'To the GP: your copy of this referral is for information only.' : null,
    patientName: name,
    patientIdentifiers: `Born ${dateOfBirth}  ·  NHS number ${nhsNumber}`,
    footer: `${how} on ${formatInstant(ending.at)}  ·  Reference ${reference}  ·  Referral ${id}`,
    createdAt: new Date(ending.at),
    bands: [
      [[fromSection(requestSection(details))]],
      [
        [
          sendingSection(ending),
          patientSection(details),
          guardianSection(details),
          referrerSection(details),
          gpSection(details),
        ].map(fromSection),
        [
          fromSection(triageSection(details)),
          fromTable(refractionTable(details)),
          fromTable(findingsTable(details)),
          fromSection(examinationSection(details)),
        ],
      ],
      [[fromSection(attachmentsSection(attachments, files))]],
    ],
  };
}
