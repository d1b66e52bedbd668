import { type EntityManager, In } from 'typeorm';
import { AuditEntry, AuditTrail, isSearchTrail } from './audit-entry.entity';
import { AuditRepeat } from './audit-repeat.entity';
import { type Recipient, recipientsIn } from './recipients';

export interface HistoryEntry extends Pick<
  AuditEntry,
  'number' | 'at' | 'actor' | 'credential' | 'address' | 'action' | 'hash'
> {
  /** Null for a search. */
  referralID: string | null;
  detail: unknown;
  /** How many more times the same caller was given the same answer. */
  repeats: number;
  /** The time of the latest repeat, or else the entry's own. */
  lastAt: string;
}

export interface History {
  /** Oldest first. */
  entries: HistoryEntry[];
  recipients: Recipient[];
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

function asLine(entry: AuditEntry, repeat: AuditRepeat | undefined): HistoryEntry {
  const { trailId, number, at, actor, credential, address, action, detail, hash } = entry;
  const { repeats = 0, lastAt = at } = repeat ?? {};
  const referralID = isSearchTrail(trailId) ? null : trailId;
  return { at, referralID, number, action, actor, credential, address, detail: parsed(detail), hash, repeats, lastAt };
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

const placeOf = ({ trailId, number }: AuditEntry | AuditRepeat): string => `${number} ${trailId}`;

export async function historyOf(manager: EntityManager, trailIds: string[], searches: AuditEntry[]): Promise<History> {
  const own = await manager.find(AuditEntry, { where: { trailId: In(trailIds) }, order: { number: 'ASC' } });
  const heads = await manager.findBy(AuditTrail, { id: In(trailIds) });
  const trailId = In([...new Set([...trailIds, ...searches.map((each) => each.trailId)])]);
  const repeats = new Map((await manager.findBy(AuditRepeat, { trailId })).map((each) => [placeOf(each), each]));
  const entries = [...searches, ...own]
    .map((entry) => asLine(entry, repeats.get(placeOf(entry))))
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  return {
    entries,
    recipients: recipientsIn(entries),
    statusPolls: Object.fromEntries(heads.map(({ id, polls }) => [id, polls])),
  };
}
