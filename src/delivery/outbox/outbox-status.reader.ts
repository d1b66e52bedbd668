import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { DeliveryStatus, DeliveryStatusReader } from '../../progress/delivery-status';
import type { Progress } from '../../progress/progress.entity';
import { Delivery } from './delivery.entity';
import { mayHaveArrived } from './withdrawal';

/** Works out from the outbox whether a referral has reached its service. */
@Injectable()
export class OutboxStatusReader implements DeliveryStatusReader {
  async read(manager: EntityManager, progress: Progress): Promise<DeliveryStatus> {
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
}
