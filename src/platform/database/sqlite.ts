import { existsSync } from 'node:fs';
import { appendFile, chmod, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Database as Connection } from 'better-sqlite3';
import { DataSource } from 'typeorm';
import { OperatorError } from '../config/operator-error';
import { Thread } from '../threads/thread';
import type { Engine, Entities } from './engine';
import { errorCode } from './failures';
import { GroupCommit, type Inserter } from './group-commit';
import { MIGRATIONS } from './migrations';
import { WRITING_PRAGMAS } from './pragmas';
import { insertOf } from './statements';

export const sqliteFile = (dataDir: string): string => join(dataDir, 'eers.sqlite');

/** For the commands that must not mistake a wrong folder for an empty database. */
export function existingSqliteFile(dataDir: string): string {
  const file = sqliteFile(dataDir);
  if (!existsSync(file)) throw new OperatorError(`There is no database at ${file}. Check EERS_DATA_DIR.`);
  return file;
}

/**
 * TypeORM shares one SQLite connection among all callers, so overlapping transactions nest, and one's rollback undoes
 * another's acknowledged work. Hence one connection that writes in turn, and a second that only reads.
 */
export async function openSqlite(dataDir: string, entities: Entities, waitLimitMs: number): Promise<Engine> {
  const file = sqliteFile(dataDir);
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  // Only a new file is opened here: closing a descriptor drops every lock that this process holds on it.
  if (!existsSync(file)) await appendFile(file, '', { mode: 0o600 });
  // A restored copy may have come back readable by all. These fail for a file that is absent, or is not ours.
  await Promise.allSettled(['', '-wal', '-shm'].map((suffix) => chmod(file + suffix, 0o600)));

  const shared = { type: 'better-sqlite3', database: file, entities, timeout: waitLimitMs } as const;
  const writer = await new DataSource({
    ...shared,
    migrations: MIGRATIONS,
    prepareDatabase: (connection: Connection) => prepareToWrite(connection, waitLimitMs),
  }).initialize();
  const reader = await new DataSource({ ...shared, readonly: true }).initialize();

  const runner = writer.createQueryRunner();
  const connection = (await runner.connect()) as Connection;
  connection.pragma('busy_timeout = 0');
  connection.pragma('wal_autocheckpoint = 6000');
  const inserter: Inserter = new Thread(join(__dirname, 'insert-thread.js'), {
    workerData: { file, waitLimitMs },
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  const turns = new GroupCommit(connection, runner.manager, inserter, waitLimitMs);

  return {
    reader: reader.manager,
    transact: (work) => turns.run(work),
    insert: (rows) => turns.run(rows.map(({ entity, row }) => insertOf(reader.manager, entity, [row]))),
    async close() {
      await turns.idle();
      await inserter.stop();
      await reader.destroy();
      await writer.destroy();
    },
  };
}

async function prepareToWrite(connection: Connection, waitLimitMs: number): Promise<void> {
  const deadline = Date.now() + waitLimitMs;
  for (;;) {
    try {
      for (const pragma of WRITING_PRAGMAS) connection.pragma(pragma);
      return;
    } catch (error) {
      // The busy timeout does not cover two processes switching a new file to WAL together.
      if (errorCode(error) !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
      await sleep(20);
    }
  }
}
