import { hash as hashOf } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { Actor } from '../events/actor';
import { insertAll, type NewRow, newRow, query, tuples } from '../platform/database/statements';
import { type Action, AuditEntry, AuditTrail, chainedHash } from './audit-entry.entity';
import { AuditRepeat } from './audit-repeat.entity';

export interface Deed {
  trailId: string;
  action: Action;
  detail?: object;
  nhsNumber?: string | null;
  /** Stands for what the caller was given. If they were given it before, that entry is counted and none is added. */
  answer?: string;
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

const fingerprintOf = ({ name, credential, address }: Actor, { trailId, action, answer }: Deed): string =>
  hashOf('sha256', JSON.stringify([trailId, name, credential, address, action, answer]), 'base64url');

/** Counts the deeds that repeat an entry, and gives the others. The locks on the trails' heads guard these rows too. */
async function withoutRepeats(transaction: EntityManager, actor: Actor, deeds: Deed[]): Promise<Deed[]> {
  const repeatable = new Map(
    deeds.filter(({ answer }) => answer !== undefined).map((deed) => [fingerprintOf(actor, deed), deed]),
  );
  if (repeatable.size === 0) return deeds;
  const among = `fingerprint IN ${tuples(1, repeatable.size)}`;
  const counted = await query<{ fingerprint: string }>(
    transaction,
    `SELECT fingerprint FROM audit_repeats WHERE ${among}`,
    ...repeatable.keys(),
  );
  if (counted.length === 0) return deeds;
  const count = `UPDATE audit_repeats SET repeats = repeats + 1, last_at = ? WHERE ${among}`;
  await query(transaction, count, new Date().toISOString(), ...repeatable.keys());
  const repeats = new Set(counted.map(({ fingerprint }) => repeatable.get(fingerprint)));
  return deeds.filter((deed) => !repeats.has(deed));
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

  const news = await withoutRepeats(transaction, actor, deeds);
  const entries: AuditEntry[] = [];
  const repeatable: AuditRepeat[] = [];
  const moved = heads.flatMap(({ id, length, hash }) => {
    const own = news.filter(({ trailId }) => trailId === id);
    for (const deed of own) {
      const entry = entryAfter({ length, hash }, actor, deed);
      entries.push(entry);
      ({ number: length, hash } = entry);
      if (deed.answer === undefined) continue;
      repeatable.push({
        fingerprint: fingerprintOf(actor, deed),
        trailId: id,
        number: length,
        repeats: 0,
        lastAt: entry.at,
      });
    }
    return own.length > 0 ? { id, length, hash, polls: 0 } : [];
  });
  await insertAll(transaction, AuditEntry, entries);
  await insertAll(transaction, AuditRepeat, repeatable);
  const onward = 'ON CONFLICT (id) DO UPDATE SET length = excluded.length, hash = excluded.hash';
  await insertAll(transaction, AuditTrail, moved, onward);
}

export async function removeTrail(transaction: EntityManager, id: string): Promise<void> {
  // In this order, or the database refuses.
  await transaction.delete(AuditTrail, { id });
  await transaction.delete(AuditEntry, { trailId: id });
  await transaction.delete(AuditRepeat, { trailId: id });
}
