import { type EntityManager, In } from 'typeorm';
import { AuditEntry, AuditTrail, isSearchTrail } from './entry.entity';

export interface Line extends Pick<
  AuditEntry,
  'number' | 'at' | 'actor' | 'credential' | 'address' | 'action' | 'hash'
> {
  /** Null for a search. */
  referralID: string | null;
  detail: unknown;
}

export interface History {
  /** Oldest first. */
  entries: Line[];
  statusPolls: Record<string, number>;
}

function parsed(detail: string | null): unknown {
  try {
    return JSON.parse(detail ?? 'null');
  } catch {
    // An entry that has been tampered with must still be shown.
    return detail;
  }
}

function asLine({ trailId, number, at, actor, credential, address, action, detail, hash }: AuditEntry): Line {
  const referralID = isSearchTrail(trailId) ? null : trailId;
  return { at, referralID, number, action, actor, credential, address, detail: parsed(detail), hash };
}

/** The searches for an NHS number, and the referrals that had it until they were corrected. */
export async function mentionsOf(
  manager: EntityManager,
  nhsNumbers: string[],
): Promise<{ searches: AuditEntry[]; formerReferralIds: string[] }> {
  const entries = await manager.findBy(AuditEntry, { nhsNumber: In(nhsNumbers) });
  return {
    searches: entries.filter(({ trailId }) => isSearchTrail(trailId)),
    formerReferralIds: [...new Set(entries.map(({ trailId }) => trailId).filter((id) => !isSearchTrail(id)))],
  };
}

export async function historyOf(manager: EntityManager, trailIds: string[], searches: AuditEntry[]): Promise<History> {
  const own = await manager.find(AuditEntry, { where: { trailId: In(trailIds) }, order: { number: 'ASC' } });
  const heads = await manager.findBy(AuditTrail, { id: In(trailIds) });
  return {
    entries: [...searches, ...own].map(asLine).sort((a, b) => Date.parse(a.at) - Date.parse(b.at)),
    statusPolls: Object.fromEntries(heads.map(({ id, polls }) => [id, polls])),
  };
}
