import { createHash } from 'node:crypto';
import type { Attachment as FhirAttachment, Binary, DocumentReference } from 'fhir/r4';
import type { Attachment } from '../../documents/attachment.entity';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { attachmentTitle } from '../../referrals/summary/files';
import { snomed, ukCore } from './elements';
import { attachmentId, idOf, referenceTo } from './ids';

const PDF = 'application/pdf';

/** A document's DocumentReference and its Binary have the same ID. */
const documentReference = (
  { id: referralId, ending }: SubmittedReferral,
  id: string,
  base: string,
  attachment: FhirAttachment,
): DocumentReference => ({
  resourceType: 'DocumentReference',
  id,
  meta: ukCore('DocumentReference', ending.at),
  status: 'current',
  docStatus: 'final',
  subject: referenceTo(referralId, 'patient'),
  date: ending.at,
  author: [referenceTo(referralId, 'referrerRole')],
  content: [{ attachment: { ...attachment, url: `${base}/Binary/${id}` } }],
  context: { related: [referenceTo(referralId, 'request')] },
});

export const letterReference = (referral: SubmittedReferral, pdf: Buffer, base: string): DocumentReference => ({
  ...documentReference(referral, idOf(referral.id, 'letter'), base, {
    contentType: PDF,
    size: pdf.length,
    // R4 fixes the algorithm.
    hash: createHash('sha1').update(pdf).digest('base64'),
    title: 'Referral letter',
    creation: referral.ending.at,
  }),
  type: snomed('25611000000107', 'Referral letter'),
  description: 'Eye care referral letter',
});

/** Its type is text alone: what a file shows is known only from the clinician's words. */
export const attachmentReference = (
  referral: SubmittedReferral,
  attachment: Attachment,
  base: string,
): DocumentReference => ({
  ...documentReference(referral, attachmentId(attachment), base, {
    contentType: attachment.mediaType,
    size: attachment.size,
    hash: attachment.sha1,
    title: attachmentTitle(attachment),
  }),
  type: { text: 'Referral attachment' },
  description: attachmentTitle(attachment),
});

const binary = ({ ending }: SubmittedReferral, id: string, contentType: string): Binary => ({
  resourceType: 'Binary',
  id,
  meta: { lastUpdated: ending.at },
  contentType,
  securityContext: { reference: `DocumentReference/${id}` },
});

export const letterBinary = (referral: SubmittedReferral, pdf: Buffer): Binary => ({
  ...binary(referral, idOf(referral.id, 'letterPdf'), PDF),
  data: pdf.toString('base64'),
});

/** Without its `data`, which is too large to hold and is streamed. */
export const attachmentBinary = (referral: SubmittedReferral, attachment: Attachment): Binary =>
  binary(referral, attachmentId(attachment), attachment.mediaType);
