import { workerData } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';
import { handleRequests } from '../threads/thread';
import type { Insert } from './engine';
import { errorCode, isDatabaseUnavailable } from './failures';
import { WRITING_PRAGMAS } from './pragmas';

/** Stores new rows on a connection of its own, so that the server can read the next requests meanwhile. */

/** A driver's error loses its code on the way between threads. */
export interface Failure {
  message: string;
  code: string | undefined;
}

const { file, waitLimitMs } = workerData as { file: string; waitLimitMs: number };
const connection = new Sqlite(file, { fileMustExist: true, timeout: waitLimitMs });
for (const pragma of WRITING_PRAGMAS) connection.pragma(pragma);
// Sooner than the server's own connection would, so that it is mostly this thread that waits for a checkpoint.
connection.pragma('wal_autocheckpoint = 3000');

const prepared = new Map<string, Sqlite.Statement>();
const insertAll = connection.transaction((inserts: Insert[]) => {
  for (const { sql, values } of inserts) {
    const statement = prepared.get(sql) ?? connection.prepare(sql);
    prepared.set(sql, statement);
    statement.run(values);
  }
});

/** One transaction for the group. If one member is at fault, each is tried again alone. */
function store(group: Insert[][]): (Failure | null)[] {
  try {
    insertAll.immediate(group.flat());
    return group.map(() => null);
  } catch (error) {
    if (group.length > 1 && !isDatabaseUnavailable(error)) return group.flatMap((inserts) => store([inserts]));
    return group.map(() => ({ message: (error as Error).message, code: errorCode(error) }));
  }
}

handleRequests(store);
