import type { EntityManager, ObjectLiteral } from 'typeorm';

// Well inside both engines' limits on the parameters of one statement.
const BATCH = 500;

/**
 * Inserts whole rows, replacing any with the same key. TypeORM's own `upsert` is several times slower,
 * and on SQLite every other writer waits for it.
 */
export async function upsertAll<Row extends ObjectLiteral>(
  transaction: EntityManager,
  entity: new () => Row,
  rows: Row[],
  onProgress: (written: number) => void = () => undefined,
): Promise<void> {
  const { driver } = transaction.dataSource;
  const { tableName, columns, primaryColumns } = transaction.dataSource.getMetadata(entity);
  const names = columns.map(({ databaseName }) => databaseName);
  const key = primaryColumns.map(({ databaseName }) => databaseName);
  const onConflict = `ON CONFLICT (${key.join()}) DO UPDATE SET ${names.map((name) => `${name} = excluded.${name}`).join()}`;

  for (let start = 0; start < rows.length; start += BATCH) {
    const batch = rows.slice(start, start + BATCH);
    const values = batch.flatMap((row) =>
      columns.map((column): unknown => driver.preparePersistentValue(row[column.propertyName], column)),
    );
    const tuples = batch.map(
      (_, row) => `(${names.map((name, column) => driver.createParameter(name, row * names.length + column)).join()})`,
    );
    await transaction.query(`INSERT INTO ${tableName} (${names.join()}) VALUES ${tuples.join()} ${onConflict}`, values);
    onProgress(start + batch.length);
  }
}
