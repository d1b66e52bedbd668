import { shorten } from '../../../platform/parsing/parse-context';
import { cleanText } from '../../../platform/parsing/text';
import { FhirError } from '../fhir-error';
import { isSummaryValue, readSubset, type Subset } from '../subset';
import { type Include, includeFrom } from './includes';
import type { Parameter } from './parameters';
import { SEARCHABLE, type Searchable, type SearchableType } from './searchable';
import { splitOn } from './values';

export const DEFAULT_COUNT = 50;
export const MAX_COUNT = 200;
// Each comma-separated alternative counts towards this limit.
const MAX_VALUES = 200;
const MAX_VALUE_LENGTH = 500;

export type Pair = [name: string, value: string];

export interface Filter {
  name: string;
  parameter: Parameter;
  modifier: string | undefined;
  values: string[];
}

export interface SortKey {
  column: string;
  descending: boolean;
}

export interface Query {
  type: SearchableType;
  filters: Filter[];
  /** The order ends with the table's key, so that no two rows tie. */
  order: SortKey[];
  count: number;
  wantsTotal: boolean;
  cursor: string | null;
  includes: Include[];
  subset: Subset | null;
  /** The parameters that were applied, without the cursor. */
  applied: Pair[];
}

export const badQuery = (name: string, why: string): FhirError => new FhirError(400, `${shorten(name)}: ${why}`);

const ownProperty = <T>(table: Record<string, T>, name: string): T | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

/** Parses a search. Lenient handling ignores unknown parameters, but an invalid value is still refused. */
export function readQuery(type: SearchableType, pairs: Pair[], isLenient: boolean): Query {
  const query: Query = {
    type,
    filters: [],
    order: [],
    count: DEFAULT_COUNT,
    wantsTotal: false,
    cursor: null,
    includes: [],
    subset: null,
    applied: [],
  };
  const given = pairs.map(([name, value]): Pair => [cleanText(name), value.trim()]).filter(([, value]) => value !== '');
  if (given.reduce((sum, [, value]) => sum + value.split(',').length, 0) > MAX_VALUES) {
    throw new FhirError(400, `A search may have up to ${MAX_VALUES} values.`);
  }

  for (const [name, value] of given) {
    if (/\p{Cc}/u.test(value)) throw badQuery(name, 'It holds a control character.');
    if (name === '_cursor') query.cursor = value;
    else if (readResultParameter(query, name, value) || readFilter(query, name, value))
      query.applied.push([name, value]);
    else if (!isLenient) {
      throw badQuery(
        name,
        `This parameter or value is not supported for ${type}. See metadata, or send Prefer: handling=lenient.`,
      );
    }
  }
  return { ...query, order: fullSortOrder(query), subset: readSubset(query.applied, false) };
}

function readResultParameter(query: Query, name: string, value: string): boolean {
  const [isInclude, reverse, iterate] = /^_(rev)?include(:iterate)?$/.exec(name) ?? [];
  if (isInclude) {
    const includes = value.split(',').map((each) => includeFrom(each, query.type, Boolean(reverse), Boolean(iterate)));
    if (includes.includes(null)) return false;
    query.includes.push(...includes.filter((each) => each !== null));
    return true;
  }
  switch (name) {
    case '_sort':
      return readSort(query, value);
    case '_count':
      if (!/^\d+$/.test(value)) throw badQuery(name, 'It must be a whole number.');
      query.count = query.count === 0 ? 0 : Math.min(Number(value), MAX_COUNT);
      return true;
    case '_summary':
      if (value === 'count') query.count = 0;
      return isSummaryValue(value);
    case '_total':
      query.wantsTotal = ['accurate', 'estimate'].includes(value);
      return query.wantsTotal || value === 'none';
    default:
      return ['_elements', '_format', '_pretty'].includes(name);
  }
}

function readSort(query: Query, value: string): boolean {
  const { parameters }: Searchable = SEARCHABLE[query.type];
  const keys = value.split(',').map((each) => ({
    column: ownProperty(parameters, each.replace(/^-/, ''))?.sortsBy ?? '',
    descending: each.startsWith('-'),
  }));
  if (keys.some(({ column }) => column === '')) return false;
  query.order.push(...keys);
  return true;
}

function readFilter(query: Query, name: string, value: string): boolean {
  const { parameters }: Searchable = SEARCHABLE[query.type];
  // `patient:identifier` and `patient:Patient.identifier` both mean `patient.identifier`, and likewise for `subject`.
  const [code = '', modifier, extra] = name
    .replace(/^(patient|subject)(:Patient\.|:)identifier/, '$1.identifier')
    .split(':');
  const parameter = ownProperty(parameters, code);
  if (!parameter) return false;
  // Ignoring a modifier could turn a search into its opposite, so FHIR allows no leniency here.
  if (
    extra !== undefined ||
    (modifier !== undefined && !['missing', ...(parameter.modifiers ?? [])].includes(modifier))
  ) {
    throw badQuery(name, 'This modifier is not supported.');
  }
  const values = splitOn(',', value);
  if (values.some((each) => each === '' || each.length > MAX_VALUE_LENGTH)) {
    throw badQuery(name, `Each value must have 1 to ${MAX_VALUE_LENGTH} characters.`);
  }
  if (modifier === 'missing' && !['true', 'false'].includes(value)) throw badQuery(name, 'It must be true or false.');
  query.filters.push({ name, parameter, modifier, values });
  return true;
}

/**
 * Returns the full sort order, with tie-breakers. A search by `_lastUpdated` is sorted by it by default, because that
 * is the only order in which a poller can safely resume.
 */
function fullSortOrder({ type, order, filters }: Query): SortKey[] {
  const { arrival, key }: Searchable = SEARCHABLE[type];
  const polled = filters.find(({ name }) => name === '_lastUpdated')?.parameter.sortsBy;
  const keys = order.length > 0 ? order : [{ column: polled ?? arrival, descending: false }];
  // Many referrals share an urgency, and among them the one that has waited longest comes first.
  const oldestFirst = keys.at(-1)?.column.endsWith('_rank') ? [{ column: arrival, descending: false }] : [];
  const asked = [...keys, ...oldestFirst];
  const whole = [...asked, { column: key, descending: asked.at(-1)?.descending ?? false }];
  return whole.filter(({ column }, index) => whole.findIndex((other) => other.column === column) === index);
}
