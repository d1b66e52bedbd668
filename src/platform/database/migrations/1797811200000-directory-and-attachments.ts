import type { MigrationInterface, QueryRunner } from 'typeorm';

const statements = (bytes: string): string[] => [
  `ALTER TABLE services ADD COLUMN urgencies text NOT NULL DEFAULT '[]'`,
  `ALTER TABLE services ADD COLUMN min_age integer`,
  `ALTER TABLE services ADD COLUMN max_age integer`,
  `ALTER TABLE services ADD COLUMN address text`,
  `ALTER TABLE services ADD COLUMN telephone text`,
  `ALTER TABLE services ADD COLUMN emergency_telephone text`,
  `ALTER TABLE services ADD COLUMN wait_weeks integer`,
  `ALTER TABLE services ADD COLUMN active boolean NOT NULL DEFAULT TRUE`,
  `ALTER TABLE services ADD COLUMN updated_at text NOT NULL DEFAULT ''`,
  `UPDATE services SET updated_at = created_at`,

  `CREATE TABLE organisations (
    code text NOT NULL PRIMARY KEY,
    name text NOT NULL,
    kind text NOT NULL,
    active boolean NOT NULL,
    closes_on text
  )`,
  `CREATE INDEX organisations_by_kind ON organisations (kind)`,
  `CREATE TABLE registrants (
    number text NOT NULL PRIMARY KEY,
    type text NOT NULL,
    active boolean NOT NULL
  )`,

  `ALTER TABLE referral_links ADD COLUMN wrong_tries integer NOT NULL DEFAULT 0`,
  `CREATE INDEX browser_sessions_by_referral ON browser_sessions (referral_id, expires_at)`,

  `ALTER TABLE referrals ADD COLUMN practice_ods_code text NOT NULL DEFAULT ''`,
  `ALTER TABLE referrals ADD COLUMN nhs_number text`,
  `ALTER TABLE referrals ADD COLUMN date_of_birth text`,
  `CREATE INDEX referrals_by_nhs_number ON referrals (nhs_number, practice_ods_code, updated_at)`,
  `CREATE INDEX referrals_by_date_of_birth ON referrals (date_of_birth, practice_ods_code, updated_at)`,

  `CREATE TABLE uploads (
    id text NOT NULL PRIMARY KEY,
    started_at text NOT NULL,
    kept boolean NOT NULL
  )`,
  `CREATE INDEX uploads_not_kept ON uploads (kept, started_at)`,
  `CREATE TABLE upload_chunks (
    upload_id text NOT NULL REFERENCES uploads (id),
    position integer NOT NULL,
    bytes ${bytes} NOT NULL,
    PRIMARY KEY (upload_id, position)
  )`,
  `CREATE TABLE attachments (
    id text NOT NULL PRIMARY KEY,
    upload_id text NOT NULL REFERENCES uploads (id),
    referral_id text NOT NULL REFERENCES referrals (id),
    eye text NOT NULL,
    description text NOT NULL,
    file_name text,
    media_type text NOT NULL,
    size integer NOT NULL,
    sha1 text NOT NULL,
    created_at text NOT NULL
  )`,
  `CREATE INDEX attachments_by_referral ON attachments (referral_id)`,
  `CREATE INDEX attachments_by_upload ON attachments (upload_id)`,
];

interface Row {
  id: string;
  details: string;
  ending: string | null;
}

interface Details {
  patient: { NHSNumber: string | null; dateOfBirth: string | null } | null;
  referrer: { practice: { ODSCode: string } };
}

const BATCH = 100;

/** Gives each stored referral the new fields as nulls, and fills the columns by which its patient is looked up. */
async function upgradeReferrals(runner: QueryRunner): Promise<void> {
  const nth = (index: number): string => runner.dataSource.driver.createParameter('', index);
  const select = `SELECT id, details, ending FROM referrals WHERE id > ${nth(0)} ORDER BY id LIMIT ${BATCH}`;
  const columns = ['details', 'ending', 'practice_ods_code', 'nhs_number', 'date_of_birth'];
  const assignments = columns.map((column, index) => `${column} = ${nth(index)}`);
  const update = `UPDATE referrals SET ${assignments.join()} WHERE id = ${nth(columns.length)}`;

  for (let after: string | undefined = ''; after !== undefined;) {
    const rows = (await runner.query(select, [after])) as Row[];
    for (const row of rows) {
      const details = JSON.parse(row.details) as Details;
      const ending = JSON.parse(row.ending ?? 'null') as { service?: object | null } | null;
      if (ending?.service) {
        ending.service = {
          ...ending.service,
          address: null,
          telephone: null,
          emergencyTelephone: null,
          waitWeeks: null,
        };
      }
      const nhsNumber = details.patient?.NHSNumber ?? '';
      await runner.query(update, [
        JSON.stringify({ ...details, triage: null, patientNeeds: null }),
        ending && JSON.stringify(ending),
        details.referrer.practice.ODSCode,
        /^\d{10}$/.test(nhsNumber) ? nhsNumber : null,
        details.patient?.dateOfBirth ?? null,
        row.id,
      ]);
    }
    after = rows.at(-1)?.id;
  }
}

export class DirectoryAndAttachments1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const bytes = runner.dataSource.options.type === 'postgres' ? 'bytea' : 'blob';
    for (const statement of statements(bytes)) await runner.query(statement);
    await upgradeReferrals(runner);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete every attachment. Restore a backup instead.'));
  }
}
