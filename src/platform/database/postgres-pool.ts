import type { Client as Connection, Pool } from 'pg';

/**
 * Closes any connection that stays checked out past the limit, because an unreachable database gives no error at all.
 * The driver's own timeout would return the connection to the pool with its transaction still open.
 */
export function dropSilentConnections(pool: Pool, limitMs: number): void {
  const timers = new Map<object, NodeJS.Timeout>();
  pool.on('acquire', (client) => {
    const { stream } = (client as unknown as Connection).connection;
    timers.set(client, setTimeout(() => stream.destroy(), limitMs).unref());
  });
  pool.on('release', (_error, client) => {
    clearTimeout(timers.get(client));
    timers.delete(client);
  });
}

/** Returns a function that replaces all of the pool's connections. One that is in use first finishes its work. */
export function connectionReplacer(pool: Pool): () => void {
  let generation = 0;
  const generations = new WeakMap<object, number>();
  pool.on('connect', (client) => generations.set(client, generation));
  pool.on('release', (_error, client) => {
    // The pool discards a connection that is ending.
    if ((generations.get(client) ?? 0) < generation) void (client as unknown as Connection).end();
  });
  return () => {
    generation++;
    // The pool cannot be told to close its idle connections, so each is borrowed and given back.
    for (let idle = pool.idleCount; idle > 0; idle--) {
      pool.connect((error, _client, release) => {
        if (!error) release();
      });
    }
  };
}
