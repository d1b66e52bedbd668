import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { OperatorError } from '../config/operator-error';
import { errorCode } from './failures';
import { existingSqliteFile } from './sqlite';

function withReadOnlyConnection<T>(file: string, work: (connection: Sqlite.Database) => T): T {
  const connection = new Sqlite(file, { readonly: true, fileMustExist: true });
  try {
    return work(connection);
  } finally {
    connection.close();
  }
}

async function sync(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

/**
 * Copies a consistent snapshot of the database while others go on writing to it, and returns the number of referrals.
 * It does not migrate, so a backup taken before an upgrade still opens in the old release.
 */
export async function backUp(dataDir: string, target: string): Promise<number> {
  const source = existingSqliteFile(dataDir);
  if (existsSync(target)) throw new OperatorError(`${target} exists already. Name a new file.`);

  // The copy is written under a temporary name, and renamed only once it is complete and checked.
  const tempFile = `${target}.${randomUUID()}.partial`;
  try {
    await writeFile(tempFile, '', { mode: 0o600 });
    // SQLite's backup API starts again at each write, and so may never finish on a busy server.
    withReadOnlyConnection(source, (connection) => connection.prepare('VACUUM INTO ?').run(tempFile));
    const referrals = withReadOnlyConnection(tempFile, (copy) => {
      if (copy.pragma('quick_check', { simple: true }) !== 'ok')
        throw new OperatorError('The copy is damaged, and was not kept.');
      return copy.prepare('SELECT count(*) FROM referrals').pluck().get() as number;
    });
    await sync(tempFile);
    await rename(tempFile, target);
    // Not every system can sync a folder.
    await sync(dirname(target)).catch(() => undefined);
    return referrals;
  } catch (error) {
    const code = errorCode(error);
    throw code ? new OperatorError(`${target} could not be written (${code}).`) : error;
  } finally {
    await rm(tempFile, { force: true });
  }
}
