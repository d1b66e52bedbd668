import { randomBytes } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { appendToTrails } from '../audit/audit-trail';
import { announce } from '../delivery/outbox/enqueue';
import type { Actor } from '../events/actor';
import { upsertAll } from '../platform/database/statements';
import { type LockedProgress, lockProgress, markReceived } from '../progress/progress-updates';
import type { Progress } from '../progress/progress.entity';
import type { TimelineEventName } from '../progress/timeline';
import { InvalidInput } from '../referrals/referral.errors';
import { MAX_INDEXED_IDENTIFIER, ProviderIdentifier } from '../search/provider-identifier.entity';
import { partId } from '../search/search-index.entity';

/** What a provider's moves, bookings and letters have in common. */

// Of notes, of appointments and of letters. A sentReferral is loaded whole, so it must stay small.
export const MOST_OF_EACH = 100;

export interface Stored {
  id: string;
  /** False for a repeat of an earlier request, which stores nothing. */
  isNew: boolean;
}

/** Gives the ID of something stored that makes a create needless, if the caller has asked for such a check. */
export type FindExisting = (transaction: EntityManager) => Promise<string | null>;

export interface SentIdentifier {
  system?: string;
  value?: string;
}

export function refuse(field: string, message: string): never {
  throw new InvalidInput([{ field, message }]);
}

export const newId = (referralId: string, name: string): string =>
  partId(referralId, `${name}-${randomBytes(7).toString('hex')}`);

/** Reading or answering a referral is receiving it, unless it is bound for e-RS: that one waits until it is entered there. */
export const isReceivedOnSight = ({ route }: Progress): boolean => route !== 'ers';

export async function lockAsProvider(transaction: EntityManager, referralId: string): Promise<LockedProgress> {
  const locked = await lockProgress(transaction, referralId);
  if (isReceivedOnSight(locked.progress)) await markReceived(locked);
  return locked;
}

/** Tells the PMS, and the audit trail. */
export async function tell(
  { transaction, progress: { referralId }, at }: LockedProgress,
  actor: Actor,
  event: TimelineEventName,
  detail: object,
): Promise<void> {
  await announce(transaction, referralId, event, at);
  await appendToTrails(transaction, actor, { trailId: referralId, action: 'replied', detail: { event, ...detail } });
}

export async function indexIdentifiers(
  { transaction, progress: { referralId } }: LockedProgress,
  resourceId: string,
  identifiers: SentIdentifier[],
): Promise<void> {
  for (const { system = '', value } of identifiers) {
    if (value === undefined || value.length > MAX_INDEXED_IDENTIFIER) continue;
    // One at a time, since a provider may list the same one twice.
    await upsertAll(transaction, ProviderIdentifier, [{ referralId, resourceId, system, value }]);
  }
}
