import { FirstTables1797724800000 } from './1797724800000-first-tables';

/** In order. A released migration is never edited: add another. */
export const MIGRATIONS = [FirstTables1797724800000];
