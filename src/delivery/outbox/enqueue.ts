import { randomUUID } from 'node:crypto';
import { DateTime } from 'luxon';
import type { EntityManager } from 'typeorm';
import { Delivery } from './delivery.entity';

// Three days is long enough to outlast a weekend's outage.
export const retryWindowFromNow = (): string => DateTime.utc().plus({ days: 3 }).toISO();

type NewDelivery = Pick<Delivery, 'referralId' | 'channel' | 'receiver' | 'event' | 'body' | 'urgencyRank'>;

/** Adds a delivery to the outbox. The change's lock on the referral or its progress keeps its deliveries in order. */
export async function enqueue(transaction: EntityManager, delivery: NewDelivery): Promise<void> {
  const now = new Date().toISOString();
  const earlier = await transaction.countBy(Delivery, { referralId: delivery.referralId, channel: delivery.channel });
  await transaction.insert(Delivery, {
    ...delivery,
    id: randomUUID(),
    position: earlier + 1,
    createdAt: now,
    state: 'waiting',
    dueAt: now,
    isLeased: false,
    retryUntil: retryWindowFromNow(),
    attemptCount: 0,
    sentAt: null,
    wasRefused: false,
    remoteId: null,
  });
}
