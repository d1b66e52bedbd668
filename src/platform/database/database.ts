import type { EntityManager } from 'typeorm';
import type { Settings } from '../config/settings';
import type { Engine, Entities, NewRow, Work } from './engine';
import { migrate } from './migrate';
import { openPostgres } from './postgres';
import { encodingProblem } from './server-encoding';
import { openSqlite } from './sqlite';

/** All database access goes through this class. On both engines, a read never sees an uncommitted write. */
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

  /** Use this manager only for reading. Every change goes through `write` or `insert`. */
  get read(): EntityManager {
    return this.engine.reader;
  }

  /**
   * Runs `work` as one transaction, which is on disk when the promise resolves. SQLite runs one transaction at a time,
   * so do nothing slow in it. Use TypeORM's `insert` and `update`, because `save` starts its own transaction.
   */
  write<T>(work: Work<T>): Promise<T> {
    return this.engine.transact(work);
  }

  /**
   * Stores all of these rows or none. It is as durable as `write` and faster, but suits only a change that reads
   * nothing.
   */
  insert(rows: NewRow[]): Promise<void> {
    return this.engine.insert(rows);
  }

  /** Returns a warning for the operator if the database's encoding cannot store every referral. */
  async warning(): Promise<string | null> {
    const problem = await encodingProblem(this.read);
    return problem && `${problem} Move it to a UTF-8 database with pg_dump.`;
  }

  /**
   * Makes later work fail if the database does not answer in time. Only the server calls this, because migrations and
   * commands may be slow.
   */
  enableTimeouts(): void {
    this.engine.enableTimeouts?.();
  }

  close(): Promise<void> {
    return this.engine.close();
  }
}
