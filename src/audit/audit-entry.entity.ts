import { hash } from 'node:crypto';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A referral's trail starts with one of these. `predates` is for one that was held before trails were kept. */
export const FIRST_ACTIONS = ['created', 'predates', 'purged'] as const;

export type AuditAction =
  | (typeof FIRST_ACTIONS)[number]
  | 'link issued'
  | 'link refused'
  | 'opened'
  | 'viewed'
  | 'checked'
  | 'changed'
  | 'typing kept'
  | 'moved'
  | 'attached'
  | 'detached'
  | 'submitted'
  | 'printed'
  | 'closed'
  | 'withdrawn'
  | 'replaced'
  | 'copied'
  | 'pushed'
  | 'searched'
  | 'found'
  | 'downloaded'
  | 'replied'
  | 'exported';

/** Where a trail has got to, which is what shows that an entry has gone from its end. */
@Entity('audit_trails')
export class AuditTrail {
  /** A referral's ID, or that of one client's searches on one day. */
  @PrimaryColumn('text')
  id!: string;

  @Column('integer')
  length!: number;

  @Column('text')
  hash!: string;

  @Column('integer')
  polls!: number;
}

@Entity('audit_entries')
export class AuditEntry {
  @PrimaryColumn('text', { name: 'trail_id' })
  trailId!: string;

  /** From 1, with no gaps. */
  @PrimaryColumn('integer')
  number!: number;

  @Column('text')
  at!: string;

  @Column('text')
  actor!: string;

  @Column('text', { nullable: true })
  credential!: string | null;

  @Column('text', { nullable: true })
  address!: string | null;

  @Column('text')
  action!: AuditAction;

  /** JSON, kept as the very text that was hashed. */
  @Column('text', { nullable: true })
  detail!: string | null;

  /** A number that the referral does not lead to: one that it used to have, or one that was searched for. */
  @Column('text', { name: 'nhs_number', nullable: true })
  nhsNumber!: string | null;

  @Column('text')
  hash!: string;
}

/** Stored trails depend on this, so it can never change. The first entry follows the empty text. */
export function chainedHash(previous: string, entry: Omit<AuditEntry, 'hash'>): string {
  const { trailId, number, at, actor, credential, address, action, detail, nhsNumber } = entry;
  const fields = [previous, trailId, number, at, actor, credential, address, action, detail, nhsNumber];
  return hash('sha256', JSON.stringify(fields), 'base64url');
}

const SEARCHES = 'searches ';

/** A day has a trail of its own, so that a retention period can take it whole. These sort by day, after every UUID. */
export const searchTrailOf = (day: string, clientId = ''): string => `${SEARCHES}${day} ${clientId}`;
export const FIRST_SEARCH_TRAIL = SEARCHES;
export const isSearchTrail = (id: string): boolean => id.startsWith(SEARCHES);
