import type { MigrationInterface, QueryRunner } from 'typeorm';

// A wait is given its real limit when the server reviews it, because the limits are settings.
const NOT_YET_KNOWN = `'9999-01-01T00:00:00.000Z'`;
const INSERT_WAITS = `INSERT INTO waits (referral_id, kind, party, since, due_at, urgency_rank, practice_ods_code,
  provider_ods_code, service_id, is_backlog, alarm_count, raised_at)`;

const STATEMENTS = [
  `CREATE TABLE waits (
    referral_id text NOT NULL REFERENCES referrals (id),
    kind text NOT NULL,
    party text NOT NULL,
    since text NOT NULL,
    due_at text NOT NULL,
    urgency_rank integer NOT NULL,
    practice_ods_code text NOT NULL,
    provider_ods_code text,
    service_id text,
    is_backlog boolean NOT NULL,
    alarm_count integer NOT NULL,
    next_alarm_at text,
    raised_at text,
    escalated_at text,
    PRIMARY KEY (referral_id, kind)
  )`,
  `CREATE INDEX waits_by_alarm ON waits (next_alarm_at) WHERE next_alarm_at IS NOT NULL`,
  `CREATE INDEX waits_by_due ON waits (due_at)`,
  `CREATE INDEX waits_by_practice ON waits (practice_ods_code)`,
  `CREATE INDEX waits_by_provider ON waits (provider_ods_code, due_at)`,
  `CREATE TABLE wait_endings (
    referral_id text NOT NULL REFERENCES referrals (id),
    kind text NOT NULL,
    since text NOT NULL,
    at text NOT NULL,
    reason text NOT NULL,
    author text,
    PRIMARY KEY (referral_id, kind, since)
  )`,
  `CREATE TABLE wait_reviews (referral_id text NOT NULL PRIMARY KEY REFERENCES referrals (id))`,
  `CREATE TABLE applied_wait_limits (service_id text NOT NULL PRIMARY KEY, limits text NOT NULL)`,
  `ALTER TABLE services ADD COLUMN wait_limits text`,
  `ALTER TABLE services ADD COLUMN never_replies boolean NOT NULL DEFAULT FALSE`,

  `${INSERT_WAITS} SELECT id, 'completion', 'practice', created_at, overdue_at, urgency_rank, practice_ods_code,
     NULL, NULL, FALSE, 1, overdue_at FROM referrals WHERE status = 'incomplete' AND overdue_at IS NOT NULL`,
  `${INSERT_WAITS} SELECT p.referral_id, 'receipt', 'provider', p.released_at, coalesce(p.overdue_at, ${NOT_YET_KNOWN}),
     p.urgency_rank, r.practice_ods_code, p.provider_ods_code, p.service_id, FALSE,
     CASE WHEN p.overdue_at IS NULL THEN 0 ELSE 1 END, p.overdue_at
   FROM progress p JOIN referrals r ON r.id = p.referral_id WHERE p.received_at IS NULL AND p.standing = 'active'`,
  `INSERT INTO wait_reviews SELECT id FROM referrals WHERE status IN ('submitted', 'printed')`,

  `CREATE TABLE mailboxes (ods_code text NOT NULL PRIMARY KEY, address text NOT NULL)`,
  `CREATE TABLE mail_news (
    id text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES referrals (id),
    recipient text NOT NULL,
    party text NOT NULL,
    ods_code text NOT NULL,
    what text NOT NULL,
    at text NOT NULL,
    summary_id text
  )`,
  `CREATE INDEX mail_news_by_referral ON mail_news (referral_id)`,
  `CREATE INDEX mail_news_by_summary ON mail_news (summary_id, at)`,
  `CREATE INDEX deliveries_by_mail ON deliveries (created_at) WHERE channel = 'mail'`,
  `CREATE INDEX progress_with_practice_news ON progress (practice_news_at) WHERE practice_news_at IS NOT NULL`,
  `CREATE INDEX progress_by_sending ON progress (released_at, referral_id)`,
  `CREATE INDEX referrals_by_client ON referrals (client_id, created_at, id)`,
];

export class WaitsAndMail1798588800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of STATEMENTS) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(
      new Error('Undoing this would delete the reasons why waits were ended. Restore a backup instead.'),
    );
  }
}
