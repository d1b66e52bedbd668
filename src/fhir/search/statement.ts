import { anyOf, type Context, isIn, NEVER } from './parameters';
import { badQuery, type Filter, type Query, type SortKey } from './query';
import { SEARCHABLE, type Searchable } from './searchable';
import { BadValue } from './values';

/** A search as SQL. */

export type Row = Record<string, unknown>;

export interface Statement {
  sql: string;
  parameters: Record<string, unknown>;
}

// Beyond this many of a provider's organisations, one sorted query costs less than merging one for each.
const MOST_MERGED = 20;

const signatureOf = (order: SortKey[]): string =>
  order.map(({ column, descending }) => (descending ? '-' : '') + column).join();

/** Where a page ended. It holds sort values, not a position, so rows that arrive meanwhile shift nothing. */
export const cursorAfter = (row: Row, order: SortKey[]): string =>
  Buffer.from(JSON.stringify([signatureOf(order), ...order.map(({ column }) => row[column])])).toString('base64url');

function valuesIn(cursor: string, order: SortKey[]): unknown[] {
  const fits = (value: unknown, index: number): boolean =>
    order[index]?.column === 'urgency_rank'
      ? [0, 1, 2, 3].includes(value as number)
      : typeof value === 'string' && /^[\w:.-]+$/.test(value);
  try {
    const [signature, ...values] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown[];
    if (signature === signatureOf(order) && values.length === order.length && values.every(fits)) return values;
  } catch {
    // It is not JSON, or not a list.
  }
  throw badQuery('_cursor', 'It is not from this search. Follow the next link as it is.');
}

function isAfter(cursor: string, order: SortKey[], { bind }: Context): string {
  const values = valuesIn(cursor, order).map(bind);
  // The looser comparison first, since it is the one that an index can seek by.
  return order.reduceRight((rest, { column, descending }, index) => {
    const [beyond, value = ''] = [descending ? '<' : '>', values[index]];
    return `(${column} ${beyond}= ${value} AND (${column} ${beyond} ${value} OR ${rest}))`;
  }, NEVER);
}

function conditionOf({ name, parameter, modifier, values }: Filter, context: Context): string {
  if (modifier === 'missing') return `${values[0] === 'true' ? '' : 'NOT '}(${parameter.missing ?? NEVER})`;
  try {
    return `${modifier === 'not' ? 'NOT ' : ''}(${parameter.where(values, context, modifier)})`;
  } catch (error) {
    throw error instanceof BadValue ? badQuery(name, error.message) : error;
  }
}

export class SearchStatements {
  private readonly parameters: Record<string, unknown> = {};
  private readonly context: Context;
  private readonly searchable: Searchable;
  private readonly conditions: string[];

  constructor(
    private readonly query: Query,
    private readonly odsCodes: string[],
    base: string,
  ) {
    let bound = 0;
    const bind = (value: unknown): string => {
      this.parameters[`p${++bound}`] = value;
      return `:p${bound}`;
    };
    this.context = { base, bind };
    this.searchable = SEARCHABLE[query.type];
    this.conditions = [
      this.searchable.only ?? [],
      query.filters.map((filter) => conditionOf(filter, this.context)),
    ].flat();
  }

  /** One row more than the page, to show whether there is another. */
  page(): Statement {
    const { order, cursor, count } = this.query;
    const after = cursor === null ? [] : [isAfter(cursor, order, this.context)];
    const ordered = `ORDER BY ${order.map(({ column, descending }) => `${column} ${descending ? 'DESC' : 'ASC'}`).join()} LIMIT ${count + 1}`;
    const arms = this.scopes().map((scope) => `SELECT * ${this.from([scope, ...after])} ${ordered}`);
    const merged = arms.map((arm, index) => `SELECT * FROM (${arm}) AS arm${index}`).join(' UNION ALL ');
    return {
      sql: arms.length > 1 ? `SELECT * FROM (${merged}) AS merged ${ordered}` : arms.join(),
      parameters: this.parameters,
    };
  }

  total(): Statement {
    return { sql: `SELECT count(*) AS total ${this.from([anyOf(this.scopes())])}`, parameters: this.parameters };
  }

  private from(conditions: string[]): string {
    return `FROM ${this.searchable.table} WHERE ${[...conditions, ...this.conditions].join(' AND ')}`;
  }

  /**
   * Every statement is limited to the provider's rows by one of these. Each worklist's index starts with the provider,
   * and gives its rows in order for one organisation at a time. A narrow search should use its own index instead, and
   * SQLite keeps no statistics to tell it so: joining nothing to the column hides the worklists' indexes from it.
   */
  private scopes(): string[] {
    const [{ provider }, { odsCodes, context }] = [this.searchable, this];
    const isNarrow = this.query.filters.some(
      ({ parameter, modifier = '' }) => parameter.isNarrow && !['not', 'missing'].includes(modifier),
    );
    if (isNarrow) return [isIn(`${provider} || ''`, odsCodes, context)];
    if (odsCodes.length === 0 || odsCodes.length > MOST_MERGED) return [isIn(provider, odsCodes, context)];
    return odsCodes.map((code) => `${provider} = ${context.bind(code)}`);
  }
}
