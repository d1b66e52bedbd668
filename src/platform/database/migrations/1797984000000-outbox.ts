import type { MigrationInterface, QueryRunner } from 'typeorm';

const statements = (urgency: string): string[] => [
  `ALTER TABLE clients ADD COLUMN webhook text`,
  `CREATE TABLE gone_callbacks (
    client_id text NOT NULL REFERENCES clients (id),
    url_hash text NOT NULL,
    PRIMARY KEY (client_id, url_hash)
  )`,
  `ALTER TABLE services ADD COLUMN endpoint text`,
  `ALTER TABLE services ADD COLUMN credentials text`,

  `CREATE TABLE deliveries (
    id text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES referrals (id),
    channel text NOT NULL,
    position integer NOT NULL,
    receiver text NOT NULL,
    event text NOT NULL,
    body text,
    urgency_rank integer NOT NULL,
    created_at text NOT NULL,
    state text NOT NULL,
    due_at text NOT NULL,
    is_leased boolean NOT NULL,
    retry_until text NOT NULL,
    attempt_count integer NOT NULL,
    UNIQUE (referral_id, channel, position)
  )`,
  `CREATE INDEX deliveries_due ON deliveries (due_at, receiver) WHERE state = 'waiting'`,
  `CREATE INDEX deliveries_in_turn ON deliveries (receiver, urgency_rank DESC, due_at) WHERE state = 'waiting'`,
  `CREATE INDEX deliveries_by_state ON deliveries (state, created_at)`,
  `CREATE TABLE attempts (
    delivery_id text NOT NULL REFERENCES deliveries (id),
    number integer NOT NULL,
    started_at text NOT NULL,
    finished_at text,
    result text,
    PRIMARY KEY (delivery_id, number)
  )`,

  `ALTER TABLE referrals ADD COLUMN urgency_rank integer NOT NULL DEFAULT 0`,
  `UPDATE referrals SET urgency_rank =
    CASE ${urgency} WHEN 'urgent' THEN 1 WHEN 'emergency24Hours' THEN 2 WHEN 'emergencyASAP' THEN 3 ELSE 0 END`,
  `ALTER TABLE referrals ADD COLUMN overdue_at text`,
  `CREATE INDEX referrals_unfinished ON referrals (overdue_at, urgency_rank, created_at) WHERE status = 'incomplete'`,
  `ALTER TABLE progress ADD COLUMN received_at text`,
  `ALTER TABLE progress ADD COLUMN overdue_at text`,
  `CREATE INDEX progress_unreceived ON progress (overdue_at, urgency_rank, released_at)
    WHERE received_at IS NULL AND standing = 'active'`,
];

export class Outbox1797984000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const urgency =
      runner.dataSource.options.type === 'postgres' ? `details::json ->> 'urgent'` : `details ->> 'urgent'`;
    for (const statement of statements(urgency)) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would lose every delivery in hand. Restore a backup instead.'));
  }
}
