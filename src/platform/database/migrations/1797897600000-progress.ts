import type { MigrationInterface, QueryRunner } from 'typeorm';

const index = (name: string, table: string, columns: string): string => `CREATE INDEX ${name} ON ${table} (${columns})`;

/** A provider's worklist: its rows, perhaps of one kind, in one order. */
const worklist = (name: string, columns: string): string =>
  index(`progress_${name}`, 'progress', `provider_ods_code, ${columns}, referral_id`);

const statements = (bytes: string, byCodePoint: string): string[] => [
  `CREATE TABLE clock (id integer NOT NULL PRIMARY KEY, milliseconds bigint NOT NULL)`,
  `INSERT INTO clock VALUES (1, 0)`,

  `CREATE TABLE progress (
    referral_id text NOT NULL PRIMARY KEY REFERENCES referrals (id),
    provider_ods_code text NOT NULL,
    service_id text NOT NULL,
    clinic text NOT NULL,
    urgency_rank integer NOT NULL,
    nhs_number text,
    date_of_birth text NOT NULL,
    letter_size integer NOT NULL,
    letter_sha1 text NOT NULL,
    released_at text NOT NULL,
    stage text NOT NULL,
    step_count integer NOT NULL,
    stage_at text NOT NULL,
    standing text NOT NULL,
    standing_at text NOT NULL,
    revocation text
  )`,
  worklist('by_release', 'released_at'),
  worklist('by_urgency', 'urgency_rank DESC, released_at'),
  worklist('by_service', 'service_id, released_at'),
  worklist('by_clinic', 'clinic, released_at'),
  worklist('by_standing', 'standing, released_at'),
  worklist('by_standing_and_urgency', 'standing, urgency_rank DESC, released_at'),
  worklist('by_standing_and_time', 'standing, standing_at'),
  worklist('by_standing_at', 'standing_at'),
  worklist('by_stage', 'stage, released_at'),
  worklist('by_stage_and_urgency', 'stage, urgency_rank DESC, released_at'),
  worklist('by_stage_and_time', 'stage, stage_at'),
  worklist('by_stage_at', 'stage_at'),
  index('progress_by_nhs_number', 'progress', 'nhs_number'),
  index('progress_by_date_of_birth', 'progress', 'date_of_birth'),

  `CREATE TABLE steps (
    referral_id text NOT NULL REFERENCES progress (referral_id),
    number integer NOT NULL,
    stage text NOT NULL,
    at text NOT NULL,
    words text,
    as_sent text NOT NULL,
    PRIMARY KEY (referral_id, number)
  )`,

  `CREATE TABLE appointments (
    id text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES progress (referral_id),
    provider_ods_code text NOT NULL,
    starts_at text NOT NULL,
    ends_at text NOT NULL,
    booked_at text NOT NULL,
    words text,
    as_sent text NOT NULL,
    cancellation text
  )`,
  index('appointments_by_referral', 'appointments', 'referral_id'),
  index('appointments_by_booking', 'appointments', 'provider_ods_code, booked_at, id'),
  index('appointments_by_start', 'appointments', 'provider_ods_code, starts_at, id'),

  `CREATE TABLE replies (
    id text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES progress (referral_id),
    at text NOT NULL,
    words text,
    as_sent text NOT NULL,
    media_type text NOT NULL,
    size integer NOT NULL,
    sha1 text NOT NULL,
    bytes ${bytes} NOT NULL
  )`,
  index('replies_by_referral', 'replies', 'referral_id'),

  `CREATE TABLE parts (
    id text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES progress (referral_id),
    provider_ods_code text NOT NULL,
    family text NOT NULL,
    kind text NOT NULL,
    at text NOT NULL
  )`,
  index('parts_by_referral', 'parts', 'referral_id'),
  index('parts_by_time', 'parts', 'provider_ods_code, family, at, id'),
  index('parts_by_kind', 'parts', 'provider_ods_code, family, kind, at, id'),

  `CREATE TABLE part_codes (
    part_id text NOT NULL REFERENCES parts (id),
    element text NOT NULL,
    system text NOT NULL,
    code text NOT NULL,
    PRIMARY KEY (part_id, element, system, code)
  )`,
  index('part_codes_by_code', 'part_codes', 'code'),

  `CREATE TABLE patient_names (
    referral_id text NOT NULL REFERENCES progress (referral_id),
    written text NOT NULL,
    folded text ${byCodePoint} NOT NULL,
    PRIMARY KEY (referral_id, written)
  )`,
  index('patient_names_by_folded', 'patient_names', 'folded'),

  // The server gives these their rows above as it starts, by the code that does so for a new submission.
  `CREATE TABLE awaiting_release (referral_id text NOT NULL PRIMARY KEY REFERENCES referrals (id))`,
  `INSERT INTO awaiting_release SELECT id FROM referrals WHERE status = 'submitted'`,

  `ALTER TABLE referrals ADD COLUMN replaces_id text REFERENCES referrals (id)`,
  `ALTER TABLE referrals ADD COLUMN rejected_by text NOT NULL DEFAULT '[]'`,
  `CREATE INDEX referrals_by_replaced ON referrals (replaces_id) WHERE replaces_id IS NOT NULL`,
];

export class Progress1797897600000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const onPostgres = runner.dataSource.options.type === 'postgres';
    for (const statement of statements(onPostgres ? 'bytea' : 'blob', onPostgres ? 'COLLATE "C"' : '')) {
      await runner.query(statement);
    }
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete every reply. Restore a backup instead.'));
  }
}
