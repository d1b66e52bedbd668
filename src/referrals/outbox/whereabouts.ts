import type { EntityManager } from 'typeorm';
import type { Progress } from '../progress/progress.entity';
import { Delivery } from './delivery.entity';

export const WHEREABOUTS = ['waiting', 'delivered', 'failed'] as const;

/** Whether a submitted referral has reached its service. */
export interface Whereabouts {
  state: (typeof WHEREABOUTS)[number];
  deliveredAt: string | null;
  overdue: boolean;
  /** False if the service is to collect it. */
  isPushed: boolean;
  /** Whether a withdrawal that has to be pushed is yet to get through. */
  isWithdrawalUnsent: boolean;
}

export async function whereaboutsOf(
  manager: EntityManager,
  { referralId, receivedAt, overdueAt, standing }: Progress,
): Promise<Whereabouts> {
  const pushes = (await manager.findBy(Delivery, { referralId, channel: 'hospital' })).filter(
    ({ state }) => state !== 'cancelled',
  );
  const referral = pushes.find(({ event }) => event === 'referral');
  const undelivered = referral?.state === 'failed' ? 'failed' : 'waiting';
  return {
    state: receivedAt ? 'delivered' : undelivered,
    deliveredAt: receivedAt,
    overdue: !receivedAt && overdueAt !== null && standing === 'active',
    isPushed: referral !== undefined,
    isWithdrawalUnsent: pushes.some(({ event, state }) => event === 'withdrawal' && state !== 'delivered'),
  };
}
