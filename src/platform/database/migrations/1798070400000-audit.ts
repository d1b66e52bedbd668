import { createHash } from 'node:crypto';
import type { MigrationInterface, QueryRunner } from 'typeorm';

const tables = (byCodePoint: string, clustered: string): string[] => [
  `CREATE TABLE audit_trails (
    id text ${byCodePoint} NOT NULL PRIMARY KEY,
    length integer NOT NULL,
    hash text NOT NULL,
    polls integer NOT NULL DEFAULT 0
  ) ${clustered}`,
  `CREATE TABLE audit_entries (
    trail_id text ${byCodePoint} NOT NULL,
    number integer NOT NULL,
    at text NOT NULL,
    actor text NOT NULL,
    credential text,
    address text,
    action text NOT NULL,
    detail text,
    nhs_number text,
    hash text NOT NULL,
    PRIMARY KEY (trail_id, number)
  ) ${clustered}`,
  `CREATE INDEX audit_entries_by_nhs_number ON audit_entries (nhs_number) WHERE nhs_number IS NOT NULL`,
  `CREATE INDEX referrals_by_status ON referrals (status, updated_at)`,
  `CREATE INDEX referral_links_by_referral ON referral_links (referral_id)`,
];

// An entry can be deleted only after its whole trail's head, as a purge does.
const IS_LIVE = `EXISTS (SELECT 1 FROM audit_trails WHERE id = OLD.trail_id)`;
const REFUSAL = `'The audit trail is append-only.'`;

const SQLITE_GUARDS = [
  `CREATE TRIGGER audit_entries_stay BEFORE UPDATE ON audit_entries BEGIN SELECT RAISE(ABORT, ${REFUSAL}); END`,
  `CREATE TRIGGER audit_entries_remain BEFORE DELETE ON audit_entries WHEN ${IS_LIVE}
    BEGIN SELECT RAISE(ABORT, ${REFUSAL}); END`,
];
const POSTGRES_GUARDS = [
  `CREATE FUNCTION guard_audit_entries() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN IF TG_OP = 'UPDATE' OR ${IS_LIVE} THEN RAISE ${REFUSAL}; END IF; RETURN OLD; END $$`,
  `CREATE TRIGGER audit_entries_stay BEFORE UPDATE OR DELETE ON audit_entries
    FOR EACH ROW EXECUTE FUNCTION guard_audit_entries()`,
];

const BATCH = 500;

/** Starts a trail for each referral already held, so that one without a trail is always a fault. */
async function startTrails(runner: QueryRunner): Promise<void> {
  const at = new Date().toISOString();
  const nth = (index: number): string => runner.dataSource.driver.createParameter('', index);
  const select = `SELECT id FROM referrals WHERE id > ${nth(0)} ORDER BY id LIMIT ${BATCH}`;
  const hashOf = (id: string): string =>
    createHash('sha256')
      .update(JSON.stringify(['', id, 1, at, 'service', null, null, 'predates', null, null]))
      .digest('base64url');

  for (let after: string | undefined = ''; after !== undefined;) {
    const ids: string[] = ((await runner.query(select, [after])) as { id: string }[]).map(({ id }) => id);
    const rows = ids.map((id, index) => `(${nth(index)}, 1, '${hashOf(id)}')`);
    if (ids.length > 0) await runner.query(`INSERT INTO audit_trails (id, length, hash) VALUES ${rows.join()}`, ids);
    after = ids.at(-1);
  }
  await runner.query(
    `INSERT INTO audit_entries (trail_id, number, at, actor, action, hash)
     SELECT id, 1, '${at}', 'service', 'predates', hash FROM audit_trails`,
  );
}

export class Audit1798070400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const statements =
      runner.dataSource.options.type === 'postgres'
        ? [...tables('COLLATE "C"', ''), ...POSTGRES_GUARDS]
        : [...tables('', 'WITHOUT ROWID'), ...SQLITE_GUARDS];
    for (const statement of statements) await runner.query(statement);
    await startTrails(runner);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete the audit trail. Restore a backup instead.'));
  }
}
