import type { EntityManager } from 'typeorm';
import type { Progress } from '../../progress/progress.entity';
import { Delivery } from './delivery.entity';
import { mayHaveArrived } from './withdrawal';

export const DELIVERY_STATUSES = ['waiting', 'delivered', 'failed'] as const;

/** Whether a submitted referral has reached its service. */
export interface DeliveryStatus {
  state: (typeof DELIVERY_STATUSES)[number];
  deliveredAt: string | null;
  overdue: boolean;
  /** False if the service is to collect it. */
  isPushed: boolean;
  /** Whether a withdrawal that has to be pushed is yet to get through. */
  isWithdrawalUnsent: boolean;
  /** Whether it was withdrawn before its push could have arrived, so that the service is sent nothing. */
  wasNeverSent: boolean;
}

export async function deliveryStatusOf(manager: EntityManager, progress: Progress): Promise<DeliveryStatus> {
  const { referralId, receivedAt, overdueAt, standing } = progress;
  const pushes = await manager.findBy(Delivery, { referralId, channel: 'hospital' });
  const referral = pushes.find(({ event }) => event === 'referral');
  const undelivered = referral?.state === 'failed' ? 'failed' : 'waiting';
  return {
    state: receivedAt ? 'delivered' : undelivered,
    deliveredAt: receivedAt,
    overdue: !receivedAt && overdueAt !== null && standing === 'active',
    // A push is cancelled when the service loses its endpoint and must collect, and also by a withdrawal.
    isPushed: referral !== undefined && (referral.state !== 'cancelled' || standing === 'revoked'),
    isWithdrawalUnsent: pushes.some(
      ({ event, state }) => event === 'withdrawal' && (state === 'waiting' || state === 'failed'),
    ),
    wasNeverSent: standing === 'revoked' && referral !== undefined && !mayHaveArrived(progress, referral),
  };
}
