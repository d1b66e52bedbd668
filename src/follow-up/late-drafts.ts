import type { EntityManager } from 'typeorm';
import { codesOf, URGENCIES, urgencyRank } from '../clinical/code-lists';
import { Settings } from '../platform/config/settings';
import { query } from '../platform/database/statements';
import { overdueLimitAt } from './wait-limits';
import { Wait } from './wait.entity';

const MAX_AT_ONCE = 100;

/**
 * Finds the drafts that are past their limit but have yet to be marked as overdue, and so may have no row in `waits`.
 * The condition matches a partial index exactly, so that the index is used.
 */
export async function lateDrafts(
  manager: EntityManager,
  settings: Settings,
  limit = MAX_AT_ONCE,
): Promise<Pick<Wait, 'referralId' | 'kind' | 'since' | 'urgencyRank' | 'serviceId'>[]> {
  const late = [];
  for (const urgency of codesOf(URGENCIES).reverse()) {
    const cutOff = new Date(Date.now() - parseInt(overdueLimitAt(settings, urgency)) * 60_000).toISOString();
    const rows = await query<{ id: string; since: string }>(
      manager,
      `SELECT id, created_at AS since FROM referrals
       WHERE status = 'incomplete' AND overdue_at IS NULL AND urgency_rank = ? AND created_at < ?
       AND NOT EXISTS (SELECT 1 FROM wait_endings WHERE referral_id = referrals.id) LIMIT ${limit}`,
      urgencyRank(urgency),
      cutOff,
    );
    for (const { id, since } of rows)
      late.push({
        referralId: id,
        kind: 'completion' as const,
        since,
        urgencyRank: urgencyRank(urgency),
        serviceId: null,
      });
  }
  return late;
}
