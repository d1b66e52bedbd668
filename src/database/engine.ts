import type { EntityManager } from 'typeorm';

export type Entities = (new () => object)[];
export type Work<T> = (transaction: EntityManager) => Promise<T>;

export interface Engine {
  reader: EntityManager;
  transact<T>(work: Work<T>): Promise<T>;
  close(): Promise<void>;
}
