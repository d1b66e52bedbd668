import type { Pool } from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import type { Engine, Entities, Insert, Work } from './engine';
import { isReadOnly, isSerializationFailure } from './failures';
import { MIGRATIONS } from './migrations';
import { connectionReplacer, dropSilentConnections } from './postgres-pool';
import { query } from './statements';

// What we rely on is set for each transaction, because a pooler may run the next one in another session.

// A commit that we acknowledge must be on disk. Every other value of the setting waits for that, and is kept.
const COMMIT_TO_DISK = `CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`;
// Our writers wait for a row's lock and then go on. At a stricter level, all but the first would fail.
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SELECT ${COMMIT_TO_DISK}`;
const IS_STRICT = `current_setting('default_transaction_isolation') <> 'read committed' AS strict`;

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
  return new PostgresEngine(source, patienceMs);
}

class PostgresEngine implements Engine {
  /** A lone SELECT sees the same at every level, and can fail only against a serializable writer. We have none. */
  readonly reader: EntityManager;
  private readonly pool: Pool;
  private readonly replaceConnections: () => void;
  private begin = BEGIN;
  /** Whether the default isolation has ever been stricter than ours. The first insert finds out. */
  private isDefaultStrict: boolean | undefined;

  constructor(
    private readonly source: DataSource,
    private readonly patienceMs: number,
  ) {
    this.reader = source.manager;
    this.pool = (source.driver as PostgresDriver).master as Pool;
    this.replaceConnections = connectionReplacer(this.pool);
  }

  async transact<T>(work: Work<T>): Promise<T> {
    const runner = this.source.createQueryRunner();
    await runner.connect();
    try {
      await runner.query(this.begin);
      const result = await work(runner.manager);
      await runner.query('COMMIT');
      return result;
    } catch (error) {
      // This fails only if the connection has gone, and the transaction with it.
      await runner.query('ROLLBACK').catch(() => undefined);
      this.noteFailure(error);
      throw error;
    } finally {
      await runner.release();
    }
  }

  /** One statement needs only one round trip. It cannot choose its isolation, so it goes alone only if the default suits. */
  async insert(inserts: Insert[]): Promise<void> {
    const steps = inserts.map(({ sql }, index) => `step_${index} AS (${sql})`);
    const statement = `WITH ${steps.join()} SELECT ${COMMIT_TO_DISK}, ${IS_STRICT}`;
    const run = async (manager: EntityManager): Promise<void> => {
      const [row] = await query<{ strict: boolean }>(manager, statement, ...inserts.flatMap(({ values }) => values));
      this.isDefaultStrict ||= row?.strict;
    };

    if (this.isDefaultStrict !== false) return this.transact(run);
    try {
      await run(this.source.manager);
    } catch (error) {
      this.noteFailure(error);
      if (!isSerializationFailure(error)) throw error;
      // The default has changed since the last insert, and nothing was stored.
      await this.transact(run);
    }
  }

  limitWaits(): void {
    dropSilentConnections(this.pool, this.patienceMs);
    // An instance that freezes or is cut off must not keep its locks from the others.
    this.begin = `${BEGIN}; SET LOCAL idle_in_transaction_session_timeout = ${this.patienceMs}`;
  }

  close(): Promise<void> {
    return this.source.destroy();
  }

  /** After a failover, every connection leads to the old primary. New ones look up the host again. */
  private noteFailure(error: unknown): void {
    if (isReadOnly(error)) this.replaceConnections();
  }
}
