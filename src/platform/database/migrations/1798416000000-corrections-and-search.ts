import type { MigrationInterface, QueryRunner } from 'typeorm';

const statements = (clustered: string): string[] => [
  `CREATE TABLE reply_corrections (
    reply_id text NOT NULL REFERENCES replies (id),
    status text NOT NULL,
    referral_id text NOT NULL REFERENCES progress (referral_id),
    at text NOT NULL,
    replaced_by text,
    reason text,
    PRIMARY KEY (reply_id, status)
  )`,
  `CREATE INDEX reply_corrections_by_referral ON reply_corrections (referral_id)`,

  `ALTER TABLE parts ADD COLUMN updated_at text`,
  `UPDATE parts SET updated_at = at WHERE family = 'document'`,
  `CREATE INDEX parts_by_update ON parts (provider_ods_code, family, updated_at, id) WHERE family = 'document'`,

  `ALTER TABLE appointments ADD COLUMN status text NOT NULL DEFAULT 'booked'`,
  `ALTER TABLE appointments ADD COLUMN changed_at text`,
  `ALTER TABLE appointments ADD COLUMN attendance text NOT NULL DEFAULT '[]'`,
  `UPDATE appointments SET status = 'cancelled' WHERE cancellation IS NOT NULL`,

  `CREATE TABLE provider_identifiers (
    value text NOT NULL,
    system text NOT NULL,
    resource_id text NOT NULL,
    referral_id text NOT NULL REFERENCES progress (referral_id),
    PRIMARY KEY (value, system, resource_id)
  ) ${clustered}`,
  `CREATE INDEX provider_identifiers_by_referral ON provider_identifiers (referral_id)`,

  `ALTER TABLE patient_names ADD COLUMN is_family boolean NOT NULL DEFAULT FALSE`,
  `ALTER TABLE patient_names ADD COLUMN is_given boolean NOT NULL DEFAULT FALSE`,

  `CREATE TABLE audit_repeats (
    fingerprint text NOT NULL PRIMARY KEY,
    trail_id text NOT NULL,
    number integer NOT NULL,
    repeats integer NOT NULL,
    last_at text NOT NULL
  ) ${clustered}`,
  `CREATE INDEX audit_repeats_by_trail ON audit_repeats (trail_id)`,
];

// With up to 50 rows for each, a batch stays within both engines' limits on the parameters of one statement.
const BATCH = 100;

const placeholder = (runner: QueryRunner, index: number): string => runner.dataSource.driver.createParameter('', index);

/** Pages through the rows of a SELECT that has an `id`. */
async function* inBatches<Row extends { id: string }>(runner: QueryRunner, select: string): AsyncGenerator<Row[]> {
  const next = `SELECT * FROM (${select}) AS held WHERE id > ${placeholder(runner, 0)} ORDER BY id LIMIT ${BATCH}`;
  for (let after: string | undefined = ''; after !== undefined;) {
    const rows = (await runner.query(next, [after])) as Row[];
    if (rows.length > 0) yield rows;
    after = rows.at(-1)?.id;
  }
}

async function insert(runner: QueryRunner, into: string, rows: unknown[][], onConflict: string): Promise<void> {
  if (rows.length === 0) return;
  let index = 0;
  const tuples = rows.map((row) => `(${row.map(() => placeholder(runner, index++)).join()})`);
  await runner.query(`INSERT INTO ${into} VALUES ${tuples.join()} ON CONFLICT ${onConflict}`, rows.flat());
}

async function indexIdentifiers(runner: QueryRunner, table: string): Promise<void> {
  const select = `SELECT id, referral_id, as_sent FROM ${table}`;
  for await (const batch of inBatches<Record<'id' | 'referral_id' | 'as_sent', string>>(runner, select)) {
    const rows = batch.flatMap(({ id, referral_id: referralId, as_sent: asSent }) => {
      const { identifier = [] } = JSON.parse(asSent) as { identifier?: { system?: string; value: string }[] };
      return identifier
        .filter(({ value }) => value.length <= 500)
        .map(({ system = '', value }) => [value, system, id, referralId]);
    });
    await insert(runner, 'provider_identifiers (value, system, resource_id, referral_id)', rows, 'DO NOTHING');
  }
}

// The rules for names as they are at this release. They are copied, since the application's may change.
const PLAIN = new Map(
  'łl ŀl ıi øo đd ðd ħh ŧt ŋn ßss æae œoe ĳij þth ςσ'.split(' ').map((pair) => [pair.slice(0, 1), pair.slice(1)]),
);
const foldFurther = (folded: string): string =>
  folded.replace(/[‘‛`´′ʹʻʼʾʿ＇]/gu, '').replace(/\P{ASCII}/gu, (letter) => PLAIN.get(letter) ?? letter);

function isFrom(part: string | null | undefined, written: string): boolean {
  const whole = (part ?? '').slice(0, 200).replace(/\p{Cs}$/u, '');
  return whole === written || whole.split(/[\s,()-]+/).includes(written);
}

interface Details {
  patient?: { name?: { family?: string | null; given?: string | null } | null } | null;
}

/** Folds each stored name by the wider rules, and marks those that are from the family name or the given name. */
async function refoldNames(runner: QueryRunner): Promise<void> {
  const select = `SELECT id, details FROM referrals WHERE status || '' = 'submitted'`;
  for await (const batch of inBatches<Record<'id' | 'details', string>>(runner, select)) {
    const names = new Map(batch.map(({ id, details }) => [id, (JSON.parse(details) as Details).patient?.name]));
    const held = (await runner.query(
      `SELECT referral_id, written, folded FROM patient_names
       WHERE referral_id IN (${batch.map((_, index) => placeholder(runner, index)).join()})`,
      [...names.keys()],
    )) as Record<'referral_id' | 'written' | 'folded', string>[];
    const rows = held.map(({ referral_id: id, written, folded }) => {
      const { family, given } = names.get(id) ?? {};
      return [id, written, foldFurther(folded), Number(isFrom(family, written)), Number(isFrom(given, written))];
    });
    await insert(
      runner,
      'patient_names (referral_id, written, folded, is_family, is_given)',
      rows,
      `(referral_id, written)
       DO UPDATE SET folded = excluded.folded, is_family = excluded.is_family, is_given = excluded.is_given`,
    );
  }
}

export class CorrectionsAndSearch1798416000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const clustered = runner.dataSource.options.type === 'postgres' ? '' : 'WITHOUT ROWID';
    for (const statement of statements(clustered)) await runner.query(statement);
    await indexIdentifiers(runner, 'appointments');
    await indexIdentifiers(runner, 'replies');
    await refoldNames(runner);
  }

  down(): Promise<void> {
    return Promise.reject(
      new Error('Undoing this would make corrected letters current again. Restore a backup instead.'),
    );
  }
}
