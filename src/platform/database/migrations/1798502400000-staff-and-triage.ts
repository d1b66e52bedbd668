import { randomInt } from 'node:crypto';
import type { MigrationInterface, QueryRunner } from 'typeorm';

const worklist = (name: string, columns: string, where = ''): string =>
  `CREATE INDEX progress_${name} ON progress (provider_ods_code, ${columns}, referral_id) ${where}`;

const STATEMENTS = [
  `CREATE TABLE staff (
    id text NOT NULL PRIMARY KEY,
    email text NOT NULL UNIQUE,
    name text NOT NULL,
    password_hash text,
    totp_secret text,
    totp_step integer NOT NULL,
    created_at text NOT NULL
  )`,
  `CREATE TABLE staff_recovery_codes (
    staff_id text NOT NULL REFERENCES staff (id),
    code_hash text NOT NULL,
    PRIMARY KEY (staff_id, code_hash)
  )`,
  `CREATE TABLE staff_identities (
    issuer text NOT NULL,
    subject text NOT NULL,
    staff_id text NOT NULL REFERENCES staff (id),
    PRIMARY KEY (issuer, subject)
  )`,
  `CREATE TABLE staff_memberships (
    staff_id text NOT NULL REFERENCES staff (id),
    role text NOT NULL,
    ods_code text NOT NULL,
    is_manager boolean NOT NULL,
    registrant_number text,
    PRIMARY KEY (staff_id, role, ods_code)
  )`,
  `CREATE INDEX staff_memberships_by_organisation ON staff_memberships (ods_code)`,
  `CREATE TABLE staff_invitations (
    id text NOT NULL PRIMARY KEY,
    token_hash text NOT NULL UNIQUE,
    email text NOT NULL,
    name text NOT NULL,
    membership text,
    resets_staff_id text REFERENCES staff (id),
    invited_by text REFERENCES staff (id),
    totp_secret text,
    expires_at text NOT NULL
  )`,
  `CREATE TABLE staff_sessions (
    token_hash text NOT NULL PRIMARY KEY,
    staff_id text NOT NULL REFERENCES staff (id),
    idle_at text NOT NULL,
    ends_at text NOT NULL,
    issuer text,
    issuer_session_id text
  )`,
  `CREATE INDEX staff_sessions_by_staff ON staff_sessions (staff_id)`,
  `CREATE TABLE sign_in_attempts (key_hash text NOT NULL PRIMARY KEY, count integer NOT NULL, since text NOT NULL)`,

  `ALTER TABLE referrals ADD COLUMN reference text`,
  `CREATE INDEX referrals_by_practice ON referrals (practice_ods_code, created_at)`,
  `ALTER TABLE attachments ADD COLUMN added_at text`,

  `ALTER TABLE steps ADD COLUMN priority text`,
  `ALTER TABLE steps ADD COLUMN detail text`,
  `ALTER TABLE steps ADD COLUMN author text`,

  `ALTER TABLE progress ADD COLUMN priority_rank integer NOT NULL DEFAULT 0`,
  `ALTER TABLE progress ADD COLUMN first_sent_at text NOT NULL DEFAULT ''`,
  `ALTER TABLE progress ADD COLUMN question_at text`,
  `ALTER TABLE progress ADD COLUMN assignee_id text`,
  `ALTER TABLE progress ADD COLUMN assignee_name text`,
  `ALTER TABLE progress ADD COLUMN provider_news_at text`,
  `ALTER TABLE progress ADD COLUMN practice_news_at text`,
  `DROP INDEX progress_by_stage_and_urgency`,
  `UPDATE progress SET priority_rank = urgency_rank, first_sent_at = released_at`,
  worklist('by_priority', 'priority_rank DESC, released_at'),
  worklist('by_stage_and_priority', 'stage, priority_rank DESC, released_at'),
  worklist('worklist', 'stage, priority_rank DESC, first_sent_at', `WHERE standing = 'active'`),
  worklist('with_news', 'provider_news_at', 'WHERE provider_news_at IS NOT NULL'),
];

// The form of a reference is copied here, since a migration must not change when the application does.
const ALPHABET = '34679ACDEFHJKMNPQRTVWXY';

function newReference(): string {
  const values = Array.from({ length: 8 }, () => randomInt(ALPHABET.length));
  const check = values.reduce((sum, value, index) => sum + value * (index + 1), 0) % ALPHABET.length;
  return [...values, check]
    .map((value) => ALPHABET.charAt(value))
    .join('')
    .replace(/...(?=.)/g, '$&-');
}

const BATCH = 2000;

async function giveReferences(runner: QueryRunner): Promise<void> {
  const nth = (index: number): string => runner.dataSource.driver.createParameter('', index);
  const taken = new Set<string>();
  const unused = (): string => {
    const reference = newReference();
    if (taken.has(reference)) return unused();
    taken.add(reference);
    return reference;
  };
  const select = `SELECT id FROM referrals WHERE id > ${nth(0)} ORDER BY id LIMIT ${BATCH}`;
  for (let after = ''; ;) {
    const ids = ((await runner.query(select, [after])) as { id: string }[]).map(({ id }) => id);
    if (ids.length === 0) return;
    const pairs = ids.map((_, index) => `(${nth(2 * index)}, ${nth(2 * index + 1)})`).join();
    await runner.query(
      `UPDATE referrals SET reference = given.column2 FROM (VALUES ${pairs}) AS given WHERE id = given.column1`,
      ids.flatMap((id) => [id, unused()]),
    );
    after = ids.at(-1) ?? '';
  }
}

export class StaffAndTriage1798502400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of STATEMENTS) await runner.query(statement);
    await giveReferences(runner);
    await runner.query('CREATE UNIQUE INDEX referrals_by_reference ON referrals (reference)');
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete every account and decision. Restore a backup instead.'));
  }
}
