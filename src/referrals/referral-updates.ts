import type { EntityManager } from 'typeorm';
import { indexedColumns, Referral } from './referral.entity';
import { AlreadyEnded, VersionConflict } from './referral.errors';
import { UnsavedForm } from './unsaved-form.entity';

/** The statements that change a referral's content or status. */

type Update = Partial<Pick<Referral, 'details' | 'warnings' | 'status' | 'ending' | 'providerOdsCode'>>;

/**
 * Applies only if the referral is still open and still as it was `seen`, which is what makes an ending happen once
 * and freeze the record, across requests and across instances.
 */
export async function updateOpenReferral(transaction: EntityManager, seen: Referral, change: Update): Promise<void> {
  const { affected } = await transaction.update(
    Referral,
    { id: seen.id, version: seen.version, status: 'incomplete' },
    {
      ...change,
      ...(change.details && indexedColumns(change.details)),
      version: seen.version + 1,
      updatedAt: change.ending?.at ?? new Date().toISOString(),
    },
  );
  if (affected !== 1) throw new VersionConflict();
  if (change.ending) await transaction.delete(UnsavedForm, { referralId: seen.id });
}

/** The one change that an ended referral allows, since it alters nothing that was sent. */
export async function changePractice(transaction: EntityManager, id: string, practiceOdsCode: string): Promise<void> {
  await transaction.update(Referral, { id }, { practiceOdsCode });
}

/** Locks an open referral's row until the transaction ends, by a write that changes nothing. */
export async function lockOpenReferral(transaction: EntityManager, id: string): Promise<void> {
  const { affected } = await transaction.update(Referral, { id, status: 'incomplete' }, { status: 'incomplete' });
  if (affected !== 1) throw new AlreadyEnded((await transaction.findOneByOrFail(Referral, { id })).status);
}

/** Outdates every page drawn so far, after a change to something that belongs to a referral that is held open. */
export async function raiseVersion(transaction: EntityManager, id: string): Promise<void> {
  await transaction.update(Referral, { id }, { version: () => 'version + 1', updatedAt: new Date().toISOString() });
}
