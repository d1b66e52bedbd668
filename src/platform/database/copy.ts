import Sqlite from 'better-sqlite3';
import type { EntityManager } from 'typeorm';
import { OperatorError } from '../config/operator-error';
import { Database } from './database';
import { errorCode } from './failures';
import { existingSqliteFile } from './sqlite';
import { countFrom, placeholders, query } from './statements';

// A batch stays within PostgreSQL's limit on one statement's parameters, and is small enough to hold in memory.
const [BATCH_ROWS, BATCH_BYTES] = [500, 4 * 1024 * 1024];

export type OnCopied = (table: string, rows: number) => void;

/**
 * Opens the SQLite file with an exclusive lock, and fails if another process is using it. Anything that a running
 * server stored during or after the copy would be lost.
 */
function openExclusively(file: string): Sqlite.Database {
  const source = new Sqlite(file, { fileMustExist: true, timeout: 1000 });
  try {
    source.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE');
    return source;
  } catch (error) {
    source.close();
    throw errorCode(error) === 'SQLITE_BUSY'
      ? new OperatorError('The SQLite database is in use. Stop the server first.')
      : error;
  }
}

/**
 * Lists the tables so that each follows those that it refers to. They are read from the schema, so a new table cannot
 * be forgotten.
 */
function tablesOf(source: Sqlite.Database): string[] {
  const column = (sql: string, ...values: string[]): string[] =>
    source
      .prepare(sql)
      .pluck()
      .all(...values) as string[];
  const ordered = new Set<string>();
  const add = (table: string): void => {
    const parents = column('SELECT "table" FROM pragma_foreign_key_list(?)', table);
    for (const parent of parents) if (parent !== table) add(parent);
    ordered.add(table);
  };
  column(
    `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name <> 'migrations'`,
  ).forEach(add);
  return [...ordered];
}

const sizeOf = (value: unknown): number => (typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 0);

function* inBatches(rows: Iterable<unknown[]>): Generator<unknown[][]> {
  let [batch, bytes] = [[] as unknown[][], 0];
  for (const row of rows) {
    batch.push(row);
    bytes += row.reduce<number>((sum, value) => sum + sizeOf(value), 0);
    if (batch.length < BATCH_ROWS && bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

async function copyTable(source: Sqlite.Database, target: EntityManager, table: string): Promise<number> {
  // Referrals are copied in insertion order, because a replacement has a foreign key to the referral that it replaces.
  const select = source
    .prepare<[], unknown[]>(`SELECT * FROM ${table} ${table === 'referrals' ? 'ORDER BY rowid' : ''}`)
    .raw();
  const columns = select.columns().map(({ name }) => name);
  for (const batch of inBatches(select.iterate())) {
    await query(
      target,
      `INSERT INTO ${table} (${columns.join()}) VALUES ${placeholders(batch.length, columns.length)}`,
      ...batch.flat(),
    );
  }
  const count = await countFrom(target, table);
  if (count !== source.prepare(`SELECT count(*) FROM ${table}`).pluck().get())
    throw new Error(`${table} was not copied whole.`);
  return count;
}

/** Copies every row into an empty PostgreSQL database, or none. Both must have been migrated. */
export async function copyToPostgres(dataDir: string, target: Database, onCopied: OnCopied): Promise<void> {
  const source = openExclusively(existingSqliteFile(dataDir));
  try {
    const tables = tablesOf(source);
    await target.write(async (transaction) => {
      await transaction.query(`LOCK TABLE ${tables.join()} IN EXCLUSIVE MODE`);
      // The migrations insert one row into `clock`. It is deleted so that the source's row can replace it.
      await transaction.query('DELETE FROM clock');
      for (const table of tables) {
        if ((await countFrom(transaction, table)) > 0) {
          throw new OperatorError(`The database at DATABASE_URL is not empty: it has ${table}. Nothing was copied.`);
        }
      }
      for (const table of tables) onCopied(table, await copyTable(source, transaction, table));
      await transaction.query('ANALYZE');
    });
  } finally {
    source.close();
  }
}
