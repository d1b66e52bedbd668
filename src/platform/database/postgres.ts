import type { Pool } from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { batched } from './batched';
import type { Engine, Entities, NewRow, Work } from './engine';
import { isDatabaseUnavailable, isDeadlock, isReadOnly, isSerializationFailure } from './failures';
import { MIGRATIONS } from './migrations';
import { connectionReplacer, dropSilentConnections } from './postgres-pool';
import { insertOf, query } from './statements';

// The settings that we rely on are applied to each transaction, because a connection pooler may run the next one in
// another session.

// An acknowledged commit must be on disk, so `synchronous_commit = off` is overridden. Its other values already wait
// for the disk.
const COMMIT_TO_DISK = `CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`;
// Under READ COMMITTED, writers wait for a row's lock and then continue. At a stricter level, all but the first would
// fail.
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SELECT ${COMMIT_TO_DISK}`;
const IS_STRICT = `current_setting('default_transaction_isolation') <> 'read committed' AS strict`;

// A referral's body may be a megabyte, and this many still make a modest statement.
const MAX_INSERTS_TOGETHER = 16;

export async function openPostgres(url: string, entities: Entities, timeoutMs: number): Promise<Engine> {
  const source = await new DataSource({
    type: 'postgres',
    url,
    entities,
    migrations: MIGRATIONS,
    applicationName: 'eers',
    connectTimeoutMS: timeoutMs,
    installExtensions: false,
  }).initialize();
  return new PostgresEngine(source, timeoutMs);
}

class PostgresEngine implements Engine {
  /**
   * Reads need no transaction. A single SELECT gives the same result at every isolation level, and can fail only
   * against a serializable writer, which we never use.
   */
  readonly reader: EntityManager;
  /** Inserts that arrive together share one statement, and so one plan, one round trip and one sync of the disk. */
  readonly insert = batched(MAX_INSERTS_TOGETHER, (group: readonly NewRow[][]) => this.insertGroup(group));
  private readonly pool: Pool;
  private readonly replaceConnections: () => void;
  private begin = BEGIN;
  /** Whether the default isolation has ever been stricter than ours. The first insert finds out. */
  private isDefaultStrict: boolean | undefined;

  constructor(
    private readonly source: DataSource,
    private readonly timeoutMs: number,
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

  enableTimeouts(): void {
    dropSilentConnections(this.pool, this.timeoutMs);
    // An instance that freezes or is cut off must not keep its locks from the others.
    this.begin = `${BEGIN}; SET LOCAL idle_in_transaction_session_timeout = ${this.timeoutMs}`;
  }

  close(): Promise<void> {
    return this.source.destroy();
  }

  /** If one is refused, each is tried alone, so that only that one fails. */
  private async insertGroup(group: readonly NewRow[][]): Promise<(undefined | Error)[]> {
    try {
      await this.insertAtOnce(group.flat());
      return group.map(() => undefined);
    } catch (error) {
      // After a lost connection the group may have been stored, so it is not tried again.
      if (group.length === 1 || (isDatabaseUnavailable(error) && !isDeadlock(error))) throw error;
      return Promise.all(
        group.map((rows) =>
          this.insertAtOnce(rows).then(
            () => undefined,
            (refusal: unknown) => refusal as Error,
          ),
        ),
      );
    }
  }

  /**
   * Runs the inserts as one statement, which needs only one round trip. A statement cannot set its own isolation level,
   * so it is wrapped in a transaction unless the default is known to be READ COMMITTED.
   */
  private async insertAtOnce(rows: NewRow[]): Promise<void> {
    const inserts = [...new Set(rows.map(({ entity }) => entity))].map((entity) =>
      insertOf(
        this.reader,
        entity,
        rows.filter((each) => each.entity === entity).map(({ row }) => row),
      ),
    );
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

  /**
   * Replaces the connections after a read-only error. After a failover they all lead to the old primary, and new ones
   * look up the host again.
   */
  private noteFailure(error: unknown): void {
    if (isReadOnly(error)) this.replaceConnections();
  }
}
