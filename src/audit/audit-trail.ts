import { hash as hashOf } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { Actor } from '../events/actor';
import { insertAll, type NewRow, newRow, query, tuples } from '../platform/database/statements';
import { type AuditAction, AuditEntry, AuditTrail, chainedHash } from './audit-entry.entity';
import { AuditRepeat } from './audit-repeat.entity';

export interface AuditEvent {
  trailId: string;
  action: AuditAction;
  detail?: object;
  nhsNumber?: string | null;
  /** Stands for what the caller was given. If they were given it before, that entry is counted and none is added. */
  answer?: string;
}

type Head = Pick<AuditTrail, 'id' | 'length' | 'hash'>;

function entryAfter(head: Omit<Head, 'id'>, { name, credential, address }: Actor, event: AuditEvent): AuditEntry {
  const entry = {
    trailId: event.trailId,
    number: head.length + 1,
    at: new Date().toISOString(),
    actor: name,
    credential,
    address,
    action: event.action,
    detail: event.detail ? JSON.stringify(event.detail) : null,
    nhsNumber: event.nhsNumber ?? null,
    hash: '',
  };
  entry.hash = chainedHash(head.hash, entry);
  return entry;
}

/** The rows of a trail that does not exist yet, which no other transaction can be writing. */
export function newTrail(actor: Actor, event: AuditEvent): NewRow[] {
  const entry = entryAfter({ length: 0, hash: '' }, actor, event);
  return [newRow(AuditTrail, { id: event.trailId, length: 1, hash: entry.hash, polls: 0 }), newRow(AuditEntry, entry)];
}

const fingerprintOf = ({ name, credential, address }: Actor, { trailId, action, answer }: AuditEvent): string =>
  hashOf('sha256', JSON.stringify([trailId, name, credential, address, action, answer]), 'base64url');

/** Counts the events that repeat an entry, and gives the others. The locks on the trails' heads guard these rows too. */
async function withoutRepeats(transaction: EntityManager, actor: Actor, events: AuditEvent[]): Promise<AuditEvent[]> {
  const repeatable = new Map(
    events.filter(({ answer }) => answer !== undefined).map((event) => [fingerprintOf(actor, event), event]),
  );
  if (repeatable.size === 0) return events;
  const among = `fingerprint IN ${tuples(1, repeatable.size)}`;
  const counted = await query<{ fingerprint: string }>(
    transaction,
    `SELECT fingerprint FROM audit_repeats WHERE ${among}`,
    ...repeatable.keys(),
  );
  if (counted.length === 0) return events;
  const count = `UPDATE audit_repeats SET repeats = repeats + 1, last_at = ? WHERE ${among}`;
  await query(transaction, count, new Date().toISOString(), ...repeatable.keys());
  const repeats = new Set(counted.map(({ fingerprint }) => repeatable.get(fingerprint)));
  return events.filter((event) => !repeats.has(event));
}

/**
 * Appends to trails, in the transaction of whatever it tells of. It locks their heads, in order, so make it the last
 * thing in the transaction: then no two can wait for each other.
 */
export async function appendToTrails(transaction: EntityManager, actor: Actor, ...events: AuditEvent[]): Promise<void> {
  const ids = [...new Set(events.map(({ trailId }) => trailId))].sort();
  const heads = await query<Head>(
    transaction,
    `INSERT INTO audit_trails (id, length, hash) VALUES ${ids.map(() => `(?, 0, '')`).join()}
     ON CONFLICT (id) DO UPDATE SET length = audit_trails.length RETURNING id, length, hash`,
    ...ids,
  );

  const news = await withoutRepeats(transaction, actor, events);
  const entries: AuditEntry[] = [];
  const repeatable: AuditRepeat[] = [];
  const moved = heads.flatMap(({ id, length, hash }) => {
    const own = news.filter(({ trailId }) => trailId === id);
    for (const event of own) {
      const entry = entryAfter({ length, hash }, actor, event);
      entries.push(entry);
      ({ number: length, hash } = entry);
      if (event.answer === undefined) continue;
      repeatable.push({
        fingerprint: fingerprintOf(actor, event),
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
