import { Column, type ColumnOptions } from 'typeorm';

/**
 * TypeORM has no binary type that both engines accept. The migration makes the real column, `blob` or `bytea`,
 * and under this type a Buffer passes through untouched in both directions.
 */
export const BytesColumn = (options: ColumnOptions = {}): PropertyDecorator => Column('text', options);
