import { Settings } from '../config/settings';
import type { Database } from '../database/database';
import { openDatabase } from '../server/open-database';

export async function withDatabase<T>(work: (database: Database) => Promise<T>): Promise<T> {
  const database = await openDatabase(new Settings(process.env));
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
