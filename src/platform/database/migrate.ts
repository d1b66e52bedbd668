import { type EntityManager, MigrationExecutor } from 'typeorm';
import { OperatorError } from '../config/operator-error';
import { MIGRATIONS } from './migrations';
import { encodingProblem } from './server-encoding';
import { onPostgres } from './statements';

// The advisory lock's ID is "eers" in ASCII. Any number would do, as long as every instance uses the same one.
const MIGRATION_LOCK = 0x65657273;

/** Applies pending migrations in one transaction under a lock, so processes that start together migrate only once. */
export async function migrate(transaction: EntityManager): Promise<void> {
  const { dataSource, queryRunner } = transaction;
  if (onPostgres(transaction)) await transaction.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);

  const executor = new MigrationExecutor(dataSource, queryRunner);
  executor.transaction = 'none';
  const applied = await executor.getExecutedMigrations();
  if (applied.some(({ name }) => !MIGRATIONS.some((known) => known.name === name))) {
    throw new OperatorError('This database was written by a later release. Upgrade before opening it.');
  }
  const problem = applied.length === 0 ? await encodingProblem(transaction) : null;
  if (problem) throw new OperatorError(`${problem} Make one with: createdb --encoding=UTF8 --template=template0 NAME`);
  await executor.executePendingMigrations();
}
