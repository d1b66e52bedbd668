import type { EntityManager } from 'typeorm';
import type { Progress } from '../../progress/progress.entity';
import { Delivery } from './delivery.entity';
import { push } from './enqueue';

/** What a service is still sent once its referral has been withdrawn or replaced. */

/** The push of the referral itself. */
export const referralPushOf = (manager: EntityManager, referralId: string): Promise<Delivery | null> =>
  manager.findOneBy(Delivery, { referralId, channel: 'hospital', event: 'referral' });

/** Whether the service has the referral or may have it, and so must hear of its withdrawal. */
export const mayHaveArrived = ({ receivedAt }: Progress, referralPush: Delivery | null | undefined): boolean =>
  Boolean(receivedAt ?? referralPush?.sentAt);

/** A BaRS message that may have arrived is still seen through, so that its cancellation has something to name. */
export const isPushObsolete = ({ standing, route }: Progress, { event, sentAt }: Delivery): boolean =>
  event === 'referral' && standing === 'revoked' && !(route === 'bars' && sentAt);

/** Call this with the progress locked and revoked. A push that is in hand is left for its attempt to end. */
export async function pushWithdrawal(transaction: EntityManager, progress: Progress): Promise<void> {
  const referralPush = await referralPushOf(transaction, progress.referralId);
  if (referralPush) {
    await transaction.update(
      Delivery,
      { id: referralPush.id, state: 'waiting', isLeased: false },
      isPushObsolete(progress, referralPush) ? { state: 'cancelled' } : { dueAt: new Date().toISOString() },
    );
  }
  if (mayHaveArrived(progress, referralPush)) await push(transaction, progress.referralId, 'withdrawal');
}
