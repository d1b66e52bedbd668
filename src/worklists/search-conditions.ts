import type { EntityManager } from 'typeorm';
import { query } from '../platform/database/statements';
import { FEW_MATCHES, MAX_CODE_POINT } from '../search/patient-names';
import { allOf, type Condition, oneOf, type SearchTerm } from './search-term';

const NAMES_STARTING = 'SELECT referral_id FROM patient_names WHERE folded >= ? AND folded < ?';

export interface Match {
  condition: Condition;
  /** Whether it matches only a few referrals, so that the query should start from those. */
  isNarrow: boolean;
}

/** SQLite would rather read all of an organisation's referrals in order than find a few and sort them. This stops it. */
export const unindexed = (column: string): string => `${column} || ''`;

const narrow = (...condition: Condition): Match => ({ condition, isNarrow: true });
const boundsOf = (word: string): string[] => [word, word + MAX_CODE_POINT];

async function matchNames(manager: EntityManager, words: string[]): Promise<Match> {
  const found = await query<{ referral_id: string }>(
    manager,
    `${words.map(() => NAMES_STARTING).join(' INTERSECT ')} LIMIT ${FEW_MATCHES + 1}`,
    ...words.flatMap(boundsOf),
  );
  const ids = found.map(({ referral_id: id }) => id);
  if (ids.length <= FEW_MATCHES) return narrow(...oneOf('r.id', [...new Set(ids)]));
  const each = words.map((word): Condition => [`EXISTS (${NAMES_STARTING} AND referral_id = r.id)`, ...boundsOf(word)]);
  return { condition: allOf(...each), isNarrow: false };
}

/** Matches `referrals r`. Only a submitted referral's names are indexed. */
export async function matchFor(manager: EntityManager, term: SearchTerm): Promise<Match> {
  if ('reference' in term) return narrow('r.reference = ?', term.reference);
  if ('id' in term) return narrow('r.id = ?', term.id);
  if ('nhsNumber' in term) return narrow('r.nhs_number = ?', term.nhsNumber);
  return matchNames(manager, term.words);
}

/** Matches `progress p` too. A practice never searches by a number that a trace found, which would confirm a guess. */
export const providerMatchFor = async (manager: EntityManager, term: SearchTerm): Promise<Match> =>
  'nhsNumber' in term
    ? narrow('p.nhs_number = ? OR p.former_nhs_number = ?', term.nhsNumber, term.nhsNumber)
    : matchFor(manager, term);
