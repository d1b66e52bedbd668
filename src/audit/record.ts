import type { EntityManager } from 'typeorm';
import { insertAll, type NewRow, newRow, query } from '../database/statements';
import type { Actor } from './actor';
import { type Action, AuditEntry, AuditTrail, chainedHash } from './entry.entity';

export interface Deed {
  trailId: string;
  action: Action;
  detail?: object;
  nhsNumber?: string | null;
}

type Head = Pick<AuditTrail, 'id' | 'length' | 'hash'>;

function entryAfter(head: Omit<Head, 'id'>, { name, credential, address }: Actor, deed: Deed): AuditEntry {
  const entry = {
    trailId: deed.trailId,
    number: head.length + 1,
    at: new Date().toISOString(),
    actor: name,
    credential,
    address,
    action: deed.action,
    detail: deed.detail ? JSON.stringify(deed.detail) : null,
    nhsNumber: deed.nhsNumber ?? null,
    hash: '',
  };
  entry.hash = chainedHash(head.hash, entry);
  return entry;
}

/** The rows of a trail that does not exist yet, which no other transaction can be writing. */
export function newTrail(actor: Actor, deed: Deed): NewRow[] {
  const entry = entryAfter({ length: 0, hash: '' }, actor, deed);
  return [newRow(AuditTrail, { id: deed.trailId, length: 1, hash: entry.hash, polls: 0 }), newRow(AuditEntry, entry)];
}

/**
 * Appends to trails, in the transaction of whatever it tells of. It locks their heads, in order, so make it the last
 * thing in the transaction: then no two can wait for each other.
 */
export async function record(transaction: EntityManager, actor: Actor, ...deeds: Deed[]): Promise<void> {
  const ids = [...new Set(deeds.map(({ trailId }) => trailId))].sort();
  const heads = await query<Head>(
    transaction,
    `INSERT INTO audit_trails (id, length, hash) VALUES ${ids.map(() => `(?, 0, '')`).join()}
     ON CONFLICT (id) DO UPDATE SET length = audit_trails.length RETURNING id, length, hash`,
    ...ids,
  );

  const entries: AuditEntry[] = [];
  const moved = heads.map(({ id, length, hash }) => {
    for (const deed of deeds.filter(({ trailId }) => trailId === id)) {
      const entry = entryAfter({ length, hash }, actor, deed);
      entries.push(entry);
      ({ number: length, hash } = entry);
    }
    return { id, length, hash, polls: 0 };
  });
  await insertAll(transaction, AuditEntry, entries);
  const onward = 'ON CONFLICT (id) DO UPDATE SET length = excluded.length, hash = excluded.hash';
  await insertAll(transaction, AuditTrail, moved, onward);
}

export async function removeTrail(transaction: EntityManager, id: string): Promise<void> {
  // In this order, or the database refuses.
  await transaction.delete(AuditTrail, { id });
  await transaction.delete(AuditEntry, { trailId: id });
}
