import type { MigrationInterface, QueryRunner } from 'typeorm';

const STATEMENTS = [
  `CREATE TABLE traces (
    referral_id text NOT NULL PRIMARY KEY REFERENCES referrals (id),
    fingerprint text NOT NULL,
    request_id text NOT NULL,
    outcome text NOT NULL,
    urgency_rank integer NOT NULL,
    due_at text,
    attempts integer NOT NULL,
    trace_count integer NOT NULL,
    disputes text NOT NULL,
    found_nhs_number text,
    death text,
    gp_ods_code text
  )`,
  'CREATE INDEX traces_due ON traces (urgency_rank DESC, due_at) WHERE due_at IS NOT NULL',
  'CREATE INDEX traces_by_number ON traces (found_nhs_number) WHERE found_nhs_number IS NOT NULL',
  'CREATE TABLE trace_counts (caller text NOT NULL PRIMARY KEY, day text NOT NULL, traces integer NOT NULL)',
  'CREATE TABLE trace_pace (id integer NOT NULL PRIMARY KEY, next_at text NOT NULL)',
  'ALTER TABLE progress ADD COLUMN former_nhs_number text',
  `ALTER TABLE progress ADD COLUMN number_status text NOT NULL DEFAULT '02'`,
  'ALTER TABLE progress ADD COLUMN patient_version integer NOT NULL DEFAULT 1',
  `ALTER TABLE progress ADD COLUMN patient_at text NOT NULL DEFAULT ''`,
  'UPDATE progress SET patient_at = released_at',
  'CREATE INDEX progress_by_former_number ON progress (former_nhs_number) WHERE former_nhs_number IS NOT NULL',
  'CREATE INDEX progress_by_patient_at ON progress (provider_ods_code, patient_at, referral_id)',
];

export class Tracing1798761600000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of STATEMENTS) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would forget which numbers are disputed. Restore a backup instead.'));
  }
}
