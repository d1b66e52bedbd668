import { formatInstant } from '../clinical/calendar';
import { URGENCIES } from '../clinical/code-lists';
import type { Attachment } from '../documents/attachment.entity';
import type { LetterBlock, LetterContent } from '../documents/letter-layout';
import type { Printed, Referral, Submitted } from './referral.entity';
import { type EyeTable, findingsTable, refractionTable } from './summary/eye-tables';
import { attachmentsSection } from './summary/files';
import { identityOf } from './summary/identity';
import type { Section } from './summary/rows';
import {
  examinationSection,
  gpSection,
  guardianSection,
  patientSection,
  referrerSection,
  requestSection,
  sendingSection,
} from './summary/sections';
import { triageSection } from './summary/triage';

const fromSection = ({ title, rows }: Section): LetterBlock => ({
  heading: [title],
  rows: rows.flatMap(({ label, text }) => (text === null ? [] : [[label, text]])),
});

const fromTable = ({ title, eyes, rows }: EyeTable): LetterBlock => ({
  heading: [title, ...eyes],
  rows: rows.map(({ label, cells }) => [label, ...cells.map(({ text }) => text ?? 'Not given')]),
});

/** What the letter says, and where on the sheet. */
export function letterContent(
  { id, details }: Referral,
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
    title: 'Eye care referral',
    urgency: details.urgent ? URGENCIES[details.urgent].label : '',
    pressing: details.urgent !== 'notUrgent',
    notice:
      details.GPAction === 'informationOnly' ? 'To the GP: your copy of this referral is for information only.' : null,
    patientName: name,
    patientIdentifiers: `Born ${dateOfBirth}  ·  NHS number ${nhsNumber}`,
    footer: `${how} on ${formatInstant(ending.at)}  ·  Referral ${id}`,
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
