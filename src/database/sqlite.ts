import { existsSync } from 'node:fs';
import { appendFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from 'async-mutex';
import type { Database as Connection } from 'better-sqlite3';
import { DataSource } from 'typeorm';
import type { Engine, Entities, Work } from './engine';
import { errorCode } from './failures';
import { MIGRATIONS } from './migrations';

// How long to wait for another process's write: the command line writes while the server runs.
const BUSY_TIMEOUT_MS = 5000;

/**
 * TypeORM shares one SQLite connection among all callers, so overlapping transactions nest, and one's rollback undoes
 * another's acknowledged work. Hence one connection that writes a transaction at a time, and a second that only reads.
 */
export async function openSqlite(dataDir: string, entities: Entities): Promise<Engine> {
  const file = join(dataDir, 'eers.sqlite');
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  // Only a new file is touched: closing a descriptor drops every lock that this process holds on it.
  if (!existsSync(file)) await appendFile(file, '', { mode: 0o600 });

  const shared = { type: 'better-sqlite3', database: file, entities, timeout: BUSY_TIMEOUT_MS } as const;
  const writer = await new DataSource({ ...shared, migrations: MIGRATIONS, prepareDatabase: makeDurable }).initialize();
  const reader = await new DataSource({ ...shared, readonly: true }).initialize();
  const turns = new Mutex();

  return {
    reader: reader.manager,
    transact: (work) => turns.runExclusive(() => inTransaction(writer, work)),
    close: () =>
      turns.runExclusive(async () => {
        await reader.destroy();
        await writer.destroy();
      }),
  };
}

async function makeDurable(connection: Connection): Promise<void> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      connection.pragma('journal_mode = WAL');
      connection.pragma('synchronous = FULL');
      return;
    } catch (error) {
      // The busy timeout does not cover two processes switching a new file to WAL together.
      if (errorCode(error) !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
      await sleep(20);
    }
  }
}

async function inTransaction<T>(writer: DataSource, work: Work<T>): Promise<T> {
  const runner = writer.createQueryRunner();
  // A plain BEGIN that reads first fails at once, without waiting, if another process writes in between.
  await runner.query('BEGIN IMMEDIATE');
  try {
    const result = await work(runner.manager);
    await runner.query('COMMIT');
    return result;
  } catch (error) {
    // After some failures, such as a full disk, SQLite has rolled back already.
    const connection = (await runner.connect()) as Connection;
    if (connection.inTransaction) await runner.query('ROLLBACK');
    throw error;
  }
}
