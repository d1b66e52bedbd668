import { tidyNhsNumber } from '../clinical/identifiers';
import { foldName } from '../clinical/names';
import { placeholders } from '../platform/database/statements';
import { asUuid } from '../platform/http/uuid';
import { cleanText } from '../platform/parsing/text';
import { asReference } from '../referrals/reference';
import { Referral } from '../referrals/referral.entity';
import { InvalidInput } from '../referrals/referral.errors';
import { patientNamesOf } from '../search/patient-names';

export const MAX_SEARCH_LENGTH = 200;
const MAX_WORDS = 6;

/** What a person typed into a search box. */
export type SearchTerm = { reference: string } | { id: string } | { nhsNumber: string } | { words: string[] };

const refusal = (message: string): InvalidInput => new InvalidInput([{ field: 'search', message }]);

export function readSearchTerm(typed: string): SearchTerm {
  if (typed.length > MAX_SEARCH_LENGTH) throw refusal(`Search for ${MAX_SEARCH_LENGTH} characters or fewer`);
  const text = cleanText(typed);
  const [reference, id, nhsNumber] = [asReference(text), asUuid(text), tidyNhsNumber(text)];
  if (reference) return { reference };
  if (id) return { id };
  if (/^\d{10}$/.test(nhsNumber)) return { nhsNumber };
  // To answer "none found" to a misheard number would suggest that the referral was lost.
  if (/\d/.test(text))
    throw refusal('That is not a valid reference or an NHS number of ten digits. Check each character');

  const words = foldName(text).match(/[^\s,()-]+/g);
  if (!words) throw refusal('Enter a name, an NHS number or a reference');
  return { words: words.slice(0, MAX_WORDS) };
}

/** Part of a WHERE clause, with the values for its placeholders. */
export type Condition = [sql: string, ...values: unknown[]];

export const allOf = (...conditions: Condition[]): Condition => [
  conditions.map(([sql]) => `(${sql})`).join(' AND '),
  ...conditions.flatMap(([, ...values]) => values),
];

export const oneOf = (column: string, values: string[]): Condition =>
  values.length > 0 ? [`${column} IN ${placeholders(1, values.length)}`, ...values] : ['1 = 0'];

export function hasName({ id, details }: Pick<Referral, 'id' | 'details'>, words: string[]): boolean {
  const names = patientNamesOf(id, details.patient?.name);
  return words.every((word) => names.some(({ folded }) => folded.startsWith(word)));
}
