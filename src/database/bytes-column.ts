import { Column } from 'typeorm';

/**
 * TypeORM has no binary type that both engines accept. The migration makes the real column, `blob` or `bytea`,
 * and under this type a Buffer passes through untouched in both directions.
 */
export const BytesColumn = (): PropertyDecorator => Column('text');
