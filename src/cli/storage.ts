import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { OperatorError } from '../platform/config/operator-error';
import { Settings } from '../platform/config/settings';
import { keyFileIn } from '../platform/config/vault';
import { backUp } from '../platform/database/backup';
import { copyToPostgres } from '../platform/database/copy';
import { existingSqliteFile } from '../platform/database/sqlite';
import { openDatabase } from '../server/open-database';
import { counted } from './output';
import { withDatabase } from './with-database';

async function backup(file: string): Promise<void> {
  const { databaseUrl, dataDir } = new Settings(process.env);
  if (databaseUrl) throw new OperatorError('This is for SQLite. Back PostgreSQL up with pg_dump.');
  const count = await backUp(dataDir, file);
  console.log(`Saved ${counted(count, 'referral')} and all else to ${file}.`);
  remindOfKey(dataDir, 'The backup does not hold it. Keep a copy apart.');
}

async function copy(): Promise<void> {
  const { databaseUrl, dataDir } = new Settings(process.env);
  if (!databaseUrl) throw new OperatorError('Set DATABASE_URL to the empty PostgreSQL database to copy into.');
  existingSqliteFile(dataDir);
  await (await openDatabase(new Settings({ ...process.env, DATABASE_URL: '' }))).close();

  await withDatabase((target) =>
    copyToPostgres(dataDir, target, (table, rows) => {
      console.error(`${table}: ${counted(rows, 'row')}`);
    }),
  );
  console.log('Copied. Start the server with this DATABASE_URL. The SQLite file is still there.');
  remindOfKey(dataDir, 'Give its contents to every instance as EERS_SECRET_KEY.');
}

function remindOfKey(dataDir: string, advice: string): void {
  const file = keyFileIn(dataDir);
  if (existsSync(file)) console.log(`The key to the stored secrets is in ${file}. ${advice}`);
}

export const backupCommand = (): Command =>
  new Command('backup')
    .description('copy the SQLite database to a new file, while the server runs')
    .argument('<file>')
    .action(backup);

export function dbCommand(): Command {
  const db = new Command('db').description('move the database');
  db.command('copy')
    .description('copy the SQLite database in EERS_DATA_DIR into the empty PostgreSQL one at DATABASE_URL')
    .action(copy);
  return db;
}
