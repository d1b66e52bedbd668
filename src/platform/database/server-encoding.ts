import type { EntityManager } from 'typeorm';
import { onPostgres, query } from './statements';

/**
 * Describes the problem if the database is not UTF-8. Any other encoding refuses some names, or mismatches them in a
 * search.
 */
export async function encodingProblem(manager: EntityManager): Promise<string | null> {
  if (!onPostgres(manager)) return null;
  const [row] = await query<{ server_encoding: string }>(manager, 'SHOW server_encoding');
  if (!row || row.server_encoding === 'UTF8') return null;
  return `The database at DATABASE_URL has the encoding ${row.server_encoding}, not UTF-8, so some patients’ names may not be stored or found.`;
}
