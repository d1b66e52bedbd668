import { randomUUID } from 'node:crypto';
import { DateTime } from 'luxon';
import type { EntityManager } from 'typeorm';
import { Client } from '../../access/client.entity';
import { callbackFault } from '../../access/webhook-settings.service';
import { Service } from '../../directory/service.entity';
import { Progress } from '../../progress/progress.entity';
import { EVENT_OF_STAGE, type TimelineEventName } from '../../progress/timeline';
import { Referral } from '../../referrals/referral.entity';
import { Delivery } from './delivery.entity';

/** Call these after the change, in its transaction, whose lock on the referral or its progress keeps them in order. */

export type Announcement =
  TimelineEventName | 'printed' | 'closed' | 'delivered' | 'deliveryFailed' | 'withdrawalFailed' | 'overdue';

// Long enough to outlast a weekend's outage.
export const retryWindowFromNow = (): string => DateTime.utc().plus({ days: 3 }).toISO();

type Owed = Pick<Delivery, 'referralId' | 'channel' | 'receiver' | 'event' | 'body' | 'urgencyRank'>;

async function enqueue(transaction: EntityManager, owed: Owed): Promise<void> {
  const now = new Date().toISOString();
  const earlier = await transaction.countBy(Delivery, { referralId: owed.referralId, channel: owed.channel });
  await transaction.insert(Delivery, {
    ...owed,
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

/** Tells the PMS, if it gave a callback that we may call. The body names no patient and quotes no one. */
export async function announce(
  transaction: EntityManager,
  referralId: string,
  event: Announcement,
  at: string,
): Promise<void> {
  const { details, clientId, status, urgencyRank } = await transaction.findOneByOrFail(Referral, { id: referralId });
  if (!details.pmsWebhookCallback) return;
  const client = await transaction.findOneByOrFail(Client, { id: clientId });
  if (await callbackFault(transaction, client, details.pmsWebhookCallback)) return;

  const progress = await transaction.findOneBy(Progress, { referralId });
  const type = `referral.${event}`;
  const data = { referralID: referralId, referralStatus: status, progress: progress && EVENT_OF_STAGE[progress.stage] };
  const body = JSON.stringify({ type, timestamp: at, data });
  await enqueue(transaction, {
    referralId,
    channel: 'pms',
    receiver: `client ${client.name}`,
    event: type,
    body,
    urgencyRank,
  });
}

/** Pushes to the service, if its route can be pushed along. */
export async function push(
  transaction: EntityManager,
  referralId: string,
  event: 'referral' | 'withdrawal',
): Promise<void> {
  const { serviceId, urgencyRank, route } = await transaction.findOneByOrFail(Progress, { referralId });
  const { endpoint, bars } = await transaction.findOneByOrFail(Service, { id: serviceId });
  if (!{ direct: endpoint, bars, ers: null }[route]) return;
  await enqueue(transaction, {
    referralId,
    channel: 'hospital',
    receiver: `service ${serviceId}`,
    event,
    body: null,
    urgencyRank,
  });
}
