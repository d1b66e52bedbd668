import type { EntityManager } from 'typeorm';

/**
 * Gives an instant later than any given before, and holds the clock's row until the transaction ends. So instants are
 * in the order of their commits, across instances, and whoever has seen one has missed nothing earlier.
 * It is also the lock on all progress: take it first, then read.
 */
export async function nextCommitTime(transaction: EntityManager): Promise<string> {
  const now = Date.now();
  await transaction.query(
    `UPDATE clock SET milliseconds = CASE WHEN milliseconds < ${now} THEN ${now} ELSE milliseconds + 1 END`,
  );
  return lastCommitTime(transaction);
}

export async function lastCommitTime(manager: EntityManager): Promise<string> {
  const [row] = await manager.query<{ milliseconds: number | string }[]>('SELECT milliseconds FROM clock');
  return new Date(Number(row?.milliseconds)).toISOString();
}
