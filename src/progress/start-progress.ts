import type { EntityManager } from 'typeorm';
import type { Attachment } from '../attachments/attachment.entity';
import { urgencyRank } from '../clinical/code-lists';
import { upsertAll } from '../platform/database/statements';
import { clinicOf } from '../referrals/details/referral-details.dto';
import { measurementsIn } from '../referrals/measurements';
import type { SubmittedReferral } from '../referrals/referral.entity';
import { patientNamesOf } from '../search/patient-names';
import { attachmentPartId, IndexedResource, partId, PatientName } from '../search/search-index.entity';
import { Progress, Step } from './progress.entity';

export interface NewSubmission {
  referral: SubmittedReferral;
  letter: { size: number; sha1: string };
  attachments: Attachment[];
  at: string;
}

/** Puts submitted referrals before their providers. */
export async function startProgress(transaction: EntityManager, submissions: NewSubmission[]): Promise<void> {
  await upsertAll(transaction, Progress, submissions.map(progressOf));
  await upsertAll(transaction, Step, submissions.map(firstStepOf));
  await upsertAll(transaction, IndexedResource, submissions.flatMap(partsOf));
  await upsertAll(transaction, PatientName, submissions.flatMap(namesOf));
}

export function progressOf({ referral: { id, details, ending }, letter, at }: NewSubmission): Progress {
  const [clinic, { urgent, patient }] = [clinicOf(details), details];
  if (!clinic || !urgent || !patient?.dateOfBirth)
    throw new Error('A submitted referral has not been through the gate.');
  return {
    referralId: id,
    providerOdsCode: ending.service.odsCode,
    serviceId: ending.service.id,
    route: ending.service.route ?? 'direct',
    clinic,
    urgencyRank: urgencyRank(urgent),
    nhsNumber: patient.NHSNumber,
    dateOfBirth: patient.dateOfBirth,
    letterSize: letter.size,
    letterSha1: letter.sha1,
    releasedAt: at,
    receivedAt: null,
    overdueAt: null,
    stage: 'requested',
    stepCount: 1,
    stageAt: at,
    ubrn: null,
    standing: 'active',
    standingAt: at,
    revocation: null,
  };
}

export const firstStepOf = ({ referral, at }: NewSubmission): Step => ({
  referralId: referral.id,
  number: 1,
  stage: 'requested',
  at,
  words: null,
  asSent: {},
  ubrn: null,
});

function partsOf({ referral: { id: referralId, details, ending }, attachments, at }: NewSubmission): IndexedResource[] {
  const part = (family: IndexedResource['family'], kind: string, id = partId(referralId, kind)): IndexedResource => ({
    id,
    referralId,
    providerOdsCode: ending.service.odsCode,
    family,
    kind,
    at,
    updatedAt: family === 'document' ? at : null,
  });
  return [
    part('document', 'letter'),
    ...attachments.map((attachment) => part('document', 'attachment', attachmentPartId(attachment))),
    ...measurementsIn(details).map(({ name }) => part('measurement', name)),
  ];
}

const namesOf = ({ referral: { id, details } }: NewSubmission): PatientName[] =>
  patientNamesOf(id, details.patient?.name);
