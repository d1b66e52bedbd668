import type { EntityManager } from 'typeorm';
import { Attachment } from '../attachments/attachment.entity';
import { newFileId } from '../attachments/upload.service';
import type { Change } from '../events/event-recorder';
import { newReferralId } from '../referrals/referral-id';
import { Referral, type SubmittedReferral } from '../referrals/referral.entity';
import { unusedReference } from '../referrals/unused-reference';

/** Builds a draft with the same details, for a service that has not had it yet. */
export async function copyOf(manager: EntityManager, original: SubmittedReferral): Promise<Referral> {
  const now = new Date().toISOString();
  return {
    ...original,
    id: newReferralId(),
    reference: await unusedReference(manager),
    status: 'incomplete',
    version: 1,
    ending: null,
    providerOdsCode: null,
    overdueAt: null,
    replacesId: original.id,
    rejectedBy: [...original.rejectedBy, original.ending.service.id],
    createdAt: now,
    updatedAt: now,
  };
}

/** Stores a copy with all of its original's files, including those that were added after sending. */
export async function insertCopy({ transaction, record }: Change, originalId: string, copy: Referral): Promise<void> {
  await transaction.insert(Referral, copy);
  for (const attachment of await transaction.findBy(Attachment, { referralId: originalId })) {
    await transaction.insert(Attachment, { ...attachment, id: newFileId(), referralId: copy.id, addedAt: null });
  }
  await record({ type: 'created', referralId: copy.id, copyOf: originalId });
  await record({ type: 'copied', referralId: originalId, copyId: copy.id });
}
