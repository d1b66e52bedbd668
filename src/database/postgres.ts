import type { Client as Connection, Pool } from 'pg';
import { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import type { Engine, Entities, Work } from './engine';
import { MIGRATIONS } from './migrations';
import { query } from './statements';

export async function openPostgres(url: string, entities: Entities, patienceMs: number): Promise<Engine> {
  const source = await new DataSource({
    type: 'postgres',
    url,
    entities,
    migrations: MIGRATIONS,
    applicationName: 'eers',
    connectTimeoutMS: patienceMs,
    installExtensions: false,
  }).initialize();
  let begin = 'BEGIN';

  return {
    reader: source.manager,
    transact: (work) => inTransaction(source, begin, work),
    async insert(inserts) {
      // As one statement, they need no transaction and only one round trip.
      const steps = inserts.map(({ sql }, index) => `step_${index} AS (${sql})`);
      await query(source.manager, `WITH ${steps.join()} SELECT 1`, ...inserts.flatMap(({ values }) => values));
    },
    limitWaits() {
      dropSilentConnections((source.driver as PostgresDriver).master as Pool, patienceMs);
      // An instance that freezes or is cut off must not keep its locks from the others.
      begin = `BEGIN; SET LOCAL idle_in_transaction_session_timeout = ${patienceMs}`;
    },
    close: () => source.destroy(),
  };
}

async function inTransaction<T>(source: DataSource, begin: string, work: Work<T>): Promise<T> {
  const runner = source.createQueryRunner();
  await runner.connect();
  try {
    await runner.query(begin);
    const result = await work(runner.manager);
    await runner.query('COMMIT');
    return result;
  } catch (error) {
    // This fails only if the connection has gone, and the transaction with it.
    await runner.query('ROLLBACK').catch(() => undefined);
    throw error;
  } finally {
    await runner.release();
  }
}

/**
 * A database that is cut off does not refuse: it says nothing. The driver's own time limit would put the connection
 * back in the pool with its transaction still open, so the socket is closed instead.
 */
function dropSilentConnections(pool: Pool, limitMs: number): void {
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
