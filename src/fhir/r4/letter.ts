import { createHash } from 'node:crypto';
import type { Binary, DocumentReference } from 'fhir/r4';
import type { SubmittedReferral } from '../../referrals/referral.entity';
import { snomed, ukCore } from './elements';
import { idOf, pathOf, referenceTo } from './ids';

const PDF = 'application/pdf';

export const letterReference = ({ id, ending }: SubmittedReferral, pdf: Buffer, base: string): DocumentReference => ({
  resourceType: 'DocumentReference',
  id: idOf(id, 'letter'),
  meta: ukCore('DocumentReference', ending.at),
  status: 'current',
  docStatus: 'final',
  type: snomed('25611000000107', 'Referral letter'),
  subject: referenceTo(id, 'patient'),
  date: ending.at,
  author: [referenceTo(id, 'referrerRole')],
  description: 'Eye care referral letter',
  content: [
    {
      attachment: {
        contentType: PDF,
        url: `${base}/${pathOf(id, 'letterPdf')}`,
        size: pdf.length,
        // R4 fixes the algorithm.
        hash: createHash('sha1').update(pdf).digest('base64'),
        title: 'Referral letter',
        creation: ending.at,
      },
    },
  ],
  context: { related: [referenceTo(id, 'request')] },
});

export const letterBinary = ({ id, ending }: SubmittedReferral, pdf: Buffer): Binary => ({
  resourceType: 'Binary',
  id: idOf(id, 'letterPdf'),
  meta: { lastUpdated: ending.at },
  contentType: PDF,
  securityContext: referenceTo(id, 'letter'),
  data: pdf.toString('base64'),
});
