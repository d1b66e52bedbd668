import { Settings } from '../platform/config/settings';
import type { Database } from '../platform/database/database';
import { openDatabase } from '../server/open-database';

export async function withDatabase<T>(work: (database: Database, settings: Settings) => Promise<T>): Promise<T> {
  const settings = new Settings(process.env);
  const database = await openDatabase(settings);
  try {
    const warning = await database.warning();
    if (warning) console.error(warning);
    return await work(database, settings);
  } finally {
    await database.close();
  }
}
