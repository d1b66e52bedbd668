import type { EntityManager } from 'typeorm';

export type Entities = (new () => object)[];
export type Work<T> = (transaction: EntityManager) => Promise<T>;

/** An INSERT, with a `?` for each value. */
export interface Insert {
  sql: string;
  values: unknown[];
}

export interface NewRow {
  entity: new () => object;
  row: object;
}

export interface Engine {
  reader: EntityManager;
  transact<T>(work: Work<T>): Promise<T>;
  insert(rows: NewRow[]): Promise<void>;
  enableTimeouts?(): void;
  close(): Promise<void>;
}
