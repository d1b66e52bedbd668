import type { EntityManager } from 'typeorm';
import { query } from '../platform/database/statements';
import { MAX_CODE_POINT } from '../search/patient-names';
import { allOf, type Condition, oneOf, type SearchTerm } from './search-term';

const FEW_MATCHES = 500;
const NAMES_STARTING = 'SELECT referral_id FROM patient_names WHERE folded >= ? AND folded < ?';

const boundsOf = (word: string): string[] => [word, word + MAX_CODE_POINT];

/**
 * A rare name's referrals are quickest found from the name. A common name's are quickest found by reading the list from
 * its newest end, because a page soon fills. Neither database can tell which it has been given.
 */
async function hasNames(manager: EntityManager, words: string[]): Promise<Condition> {
  const matches = await query<{ referral_id: string }>(
    manager,
    `${words.map(() => NAMES_STARTING).join(' INTERSECT ')} LIMIT ${FEW_MATCHES + 1}`,
    ...words.flatMap(boundsOf),
  );
  if (matches.length <= FEW_MATCHES)
    return oneOf(
      'r.id',
      matches.map(({ referral_id: id }) => id),
    );
  return allOf(
    ...words.map((word): Condition => [`EXISTS (${NAMES_STARTING} AND referral_id = r.id)`, ...boundsOf(word)]),
  );
}

/** Matches `referrals r`. Only a submitted referral's names are indexed. */
export async function conditionFor(manager: EntityManager, term: SearchTerm): Promise<Condition> {
  if ('reference' in term) return ['r.reference = ?', term.reference];
  if ('id' in term) return ['r.id = ?', term.id];
  if ('nhsNumber' in term) return ['r.nhs_number = ?', term.nhsNumber];
  return hasNames(manager, term.words);
}

/** Matches `progress p` too. A practice never searches by a number that a trace found, which would confirm a guess. */
export const providerConditionFor = async (manager: EntityManager, term: SearchTerm): Promise<Condition> =>
  'nhsNumber' in term
    ? ['p.nhs_number = ? OR p.former_nhs_number = ?', term.nhsNumber, term.nhsNumber]
    : conditionFor(manager, term);
