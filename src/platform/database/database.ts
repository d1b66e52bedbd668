import type { EntityManager } from 'typeorm';
import type { Settings } from '../config/settings';
import type { Engine, Entities, Work } from './engine';
import { migrate } from './migrate';
import { openPostgres } from './postgres';
import { encodingProblem } from './server-encoding';
import { openSqlite } from './sqlite';
import { insertOf, type NewRow } from './statements';

/** The only way to the data. On both engines, a read never sees what a write has yet to commit. */
export class Database {
  constructor(private readonly engine: Engine) {}

  /** Connects and brings the schema up to date. */
  static async open({ databaseUrl, dataDir, databaseWaitMs }: Settings, entities: Entities): Promise<Database> {
    const engine = await (databaseUrl
      ? openPostgres(databaseUrl, entities, databaseWaitMs)
      : openSqlite(dataDir, entities, databaseWaitMs));
    try {
      await engine.transact(migrate);
    } catch (error) {
      await engine.close();
      throw error;
    }
    return new Database(engine);
  }

  /** For reading. Every change goes through `write` or `insert`. */
  get read(): EntityManager {
    return this.engine.reader;
  }

  /**
   * Runs `work` as one transaction, which is on disk when the promise resolves.
   * SQLite runs one at a time, so do nothing slow in it. Use `insert` and `update`: `save` starts its own transaction.
   */
  write<T>(work: Work<T>): Promise<T> {
    return this.engine.transact(work);
  }

  /** Stores all of these rows or none, as durably as `write` and at less cost, for a change that needs to read nothing. */
  insert(rows: NewRow[]): Promise<void> {
    return this.engine.insert(rows.map(({ entity, row }) => insertOf(this.read, entity, [row])));
  }

  /** What the operator should be told about a database that works, but not for every referral. */
  async warning(): Promise<string | null> {
    const problem = await encodingProblem(this.read);
    return problem && `${problem} Move it to a UTF-8 database with pg_dump.`;
  }

  /** From now on, work that the database leaves unanswered fails. For a server: migrations and commands take their time. */
  limitWaits(): void {
    this.engine.limitWaits?.();
  }

  close(): Promise<void> {
    return this.engine.close();
  }
}
