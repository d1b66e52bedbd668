import type { Client } from '../../access/client.entity';
import { searchTrailOf } from '../../audit/entry.entity';
import type { Deed } from '../../audit/record';
import type { Pair } from './query';

/**
 * What a search adds to the audit trail: its query, even if it found nothing, and a line for each referral that it gave.
 * Only the query's own entry has its values, since they may name other patients.
 */
export function deedsOfSearch({ id }: Client, type: string, pairs: Pair[], referralIds: string[]): Deed[] {
  const trailId = searchTrailOf(new Date().toISOString().slice(0, 10), id);
  const by = [...new Set(pairs.map(([name]) => name))];
  const identifiers = pairs.flatMap(([name, value]) => (name.includes('identifier') ? value.split(',') : []));
  const numbers = identifiers.flatMap((value) => /(?:^|\|)(\d{10})$/.exec(value.replaceAll(' ', ''))?.[1] ?? []);
  const written = pairs.map((pair) => pair.join('=')).join('&');

  return [
    { trailId, action: 'searched', detail: { type, query: written, referrals: referralIds.length } },
    ...[...new Set(numbers)].map((nhsNumber): Deed => ({
      trailId,
      action: 'searched',
      detail: { type, by, for: nhsNumber },
      nhsNumber,
    })),
    ...referralIds.map((referralId): Deed => ({ trailId: referralId, action: 'found', detail: { type, by } })),
  ];
}
