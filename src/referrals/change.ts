import type { EntityManager } from 'typeorm';
import { Referral } from './referral.entity';
import { ChangedMeanwhile } from './refusals';

type Change = Partial<Pick<Referral, 'details' | 'warnings' | 'status' | 'ending' | 'providerOdsCode'>>;

/**
 * The only statement that alters a referral. It applies only if the referral is still open and still as it was `seen`,
 * which is what makes an ending happen once and freeze the record, across requests and across instances.
 */
export async function applyChange(transaction: EntityManager, seen: Referral, change: Change): Promise<void> {
  const { affected } = await transaction.update(
    Referral,
    { id: seen.id, version: seen.version, status: 'incomplete' },
    { ...change, version: seen.version + 1, updatedAt: change.ending?.at ?? new Date().toISOString() },
  );
  if (affected !== 1) throw new ChangedMeanwhile();
}
