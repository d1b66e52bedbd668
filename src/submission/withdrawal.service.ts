import { Injectable } from '@nestjs/common';
import { type EntityManager, Not } from 'typeorm';
import { Attachment } from '../attachments/attachment.entity';
import { newFileId } from '../attachments/upload.service';
import { appendToTrails, newTrail } from '../audit/audit-trail';
import { type DeliveryStatus, deliveryStatusOf } from '../delivery/outbox/outbox-status.reader';
import type { Actor } from '../events/actor';
import { Database } from '../platform/database/database';
import { insertRows } from '../platform/database/statements';
import { lockProgress, revoke } from '../progress/progress-updates';
import type { Progress } from '../progress/progress.entity';
import { newReferralId } from '../referrals/referral-id';
import { Referral, type Status } from '../referrals/referral.entity';
import { InvalidInput } from '../referrals/referral.errors';

export const canWithdraw = ({ standing }: Progress): boolean => standing === 'active';

export const canSendElsewhere = ({ stage, standing }: Progress, { state, overdue }: DeliveryStatus): boolean =>
  stage === 'rejected' || (standing === 'active' && (state === 'failed' || overdue));

/** One that was closed unsent replaces nothing, so another may be started. */
const replacementOf = (manager: EntityManager, id: string): Promise<Referral | null> =>
  manager.findOneBy(Referral, { replacesId: id, status: Not<Status>('closednotsubmitted') });

/** What a referrer can still do with a referral that has been submitted. */
@Injectable()
export class WithdrawalService {
  constructor(private readonly database: Database) {}

  /** Withdrawing twice for one reason is harmless. A second reason is refused, so that it does not seem to be kept. */
  async withdraw(referralId: string, reason: string, actor: Actor): Promise<void> {
    if (!reason) throw new InvalidInput([{ field: 'reason', message: 'Enter why the referral is being withdrawn' }]);
    await this.database.write(async (transaction) => {
      const locked = await lockProgress(transaction, referralId);
      const { standing, revocation } = locked.progress;
      if (standing === 'completed' || (revocation && 'replacedBy' in revocation)) {
        const why =
          standing === 'completed'
            ? 'The service has completed this referral'
            : 'Another referral has replaced this one';
        throw new InvalidInput([{ field: '', message: `${why}, so it cannot be withdrawn` }]);
      }
      if (revocation && revocation.reason !== reason) {
        const message = 'This referral had already been withdrawn for another reason, so this one was not saved';
        throw new InvalidInput([{ field: '', message }]);
      }
      if (await revoke(locked, { reason }))
        await appendToTrails(transaction, actor, { trailId: referralId, action: 'withdrawn', detail: { reason } });
    });
  }

  replacement(referralId: string): Promise<Referral | null> {
    return replacementOf(this.database.read, referralId);
  }

  /** Starts an open copy of a rejected or undelivered referral, files and all, and gives its ID. Asking again gives the same one. */
  sendElsewhere(old: Referral, actor: Actor): Promise<string> {
    return this.database.write(async (transaction) => {
      const { progress, at } = await lockProgress(transaction, old.id);
      const started = await replacementOf(transaction, old.id);
      if (started) return started.id;
      if (!canSendElsewhere(progress, await deliveryStatusOf(transaction, progress))) {
        throw new InvalidInput([
          { field: '', message: 'Only a rejected or undelivered referral can be sent to another service' },
        ]);
      }

      const id = newReferralId();
      await transaction.insert(Referral, {
        ...old,
        id,
        status: 'incomplete',
        version: 1,
        ending: null,
        providerOdsCode: null,
        overdueAt: null,
        replacesId: old.id,
        rejectedBy: [...old.rejectedBy, progress.serviceId],
        createdAt: at,
        updatedAt: at,
      });
      for (const attachment of await transaction.findBy(Attachment, { referralId: old.id })) {
        await transaction.insert(Attachment, { ...attachment, id: newFileId(), referralId: id });
      }
      await insertRows(transaction, newTrail(actor, { trailId: id, action: 'created', detail: { copyOf: old.id } }));
      await appendToTrails(transaction, actor, { trailId: old.id, action: 'copied', detail: { copy: id } });
      return id;
    });
  }
}
