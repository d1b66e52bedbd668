import type { EntityManager } from 'typeorm';
import { urgencyRank } from '../../clinical/code-lists';
import { foldName } from '../../clinical/names';
import { upsertAll } from '../../database/statements';
import type { Attachment } from '../../documents/attachment.entity';
import type { Name } from '../details/person.dto';
import { clinicOf } from '../details/referral-details.dto';
import { measurementsIn } from '../measurements';
import type { SubmittedReferral } from '../referral.entity';
import { formatName } from '../summary/people';
import { attachmentPartId, Part, partId, PatientName } from './part.entity';
import { Progress, Step } from './progress.entity';

export interface Release {
  referral: SubmittedReferral;
  letter: { size: number; sha1: string };
  attachments: Attachment[];
  at: string;
}

/** Puts submitted referrals before their providers. */
export async function release(transaction: EntityManager, releases: Release[]): Promise<void> {
  await upsertAll(transaction, Progress, releases.map(progressOf));
  await upsertAll(transaction, Step, releases.map(firstStepOf));
  await upsertAll(transaction, Part, releases.flatMap(partsOf));
  await upsertAll(transaction, PatientName, releases.flatMap(namesOf));
}

export function progressOf({ referral: { id, details, ending }, letter, at }: Release): Progress {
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

export const firstStepOf = ({ referral, at }: Release): Step => ({
  referralId: referral.id,
  number: 1,
  stage: 'requested',
  at,
  words: null,
  asSent: {},
  ubrn: null,
});

function partsOf({ referral: { id: referralId, details, ending }, attachments, at }: Release): Part[] {
  const part = (family: Part['family'], kind: string, id = partId(referralId, kind)): Part => ({
    id,
    referralId,
    providerOdsCode: ending.service.odsCode,
    family,
    kind,
    at,
  });
  return [
    part('document', 'letter'),
    ...attachments.map((attachment) => part('document', 'attachment', attachmentPartId(attachment))),
    ...measurementsIn(details).map(({ name }) => part('measurement', name)),
  ];
}

// Far beyond any real name. They keep a row within what an index can hold.
const [MAX_NAME_LENGTH, MAX_NAMES] = [200, 40];

/** Each part of the name, the whole of it, and each word: "Smith" must find Mrs Jones-Smith. */
function namesIn(name: Name | null | undefined): string[] {
  const parts = [name?.family, name?.given, name?.prefix, formatName(name), name?.fullName]
    .flatMap((part) => part ?? [])
    .map((part) => part.slice(0, MAX_NAME_LENGTH).replace(/\p{Cs}$/u, ''));
  const words = parts.flatMap((part) => part.match(/[^\s,()-]+/g) ?? []);
  return [...new Set([...parts, ...words])].slice(0, MAX_NAMES);
}

const namesOf = ({ referral: { id, details } }: Release): PatientName[] =>
  namesIn(details.patient?.name).map((written) => ({ referralId: id, written, folded: foldName(written) }));
