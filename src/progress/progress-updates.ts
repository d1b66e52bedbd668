import type { Change } from '../events/event-recorder';
import { nextCommitTime } from './commit-clock';
import { Progress, type ProviderMessage, type Revocation, Step } from './progress.entity';
import { isFinal, type Stage } from './stages';

/** The statements that change a submitted referral's receipt, stage and request status. */

export interface LockedProgress extends Change {
  /** The row as it was when it was locked. */
  progress: Progress;
  /** The time to put on whatever this transaction changes. */
  at: string;
}

export async function lockProgress(change: Change, referralId: string): Promise<LockedProgress> {
  const at = await nextCommitTime(change.transaction);
  return { ...change, at, progress: await change.transaction.findOneByOrFail(Progress, { referralId }) };
}

/** Does nothing to a referral that has been received before. */
export async function markReceived({ transaction, record, progress, at }: LockedProgress): Promise<void> {
  const { referralId, receivedAt } = progress;
  if (receivedAt) return;
  await transaction.update(Progress, { referralId }, { receivedAt: at });
  await record({ type: 'delivered', referralId, at });
}

export async function addStep(
  { transaction, progress, at }: LockedProgress,
  stage: Stage,
  { words, asSent }: ProviderMessage,
  ubrn = progress.ubrn,
): Promise<void> {
  const { referralId } = progress;
  const number = progress.stepCount + 1;
  await transaction.insert(Step, { referralId, number, stage, at, words, asSent, ubrn });
  const completion = stage === 'completed' ? ({ standing: 'completed', standingAt: at } as const) : {};
  await transaction.update(
    Progress,
    { referralId },
    { stage, stepCount: number, stageAt: at, ...completion, ...(ubrn !== progress.ubrn && { ubrn, standingAt: at }) },
  );
}

/** Withdraws or replaces a request that is still active. A rejected referral keeps its stage. */
export async function revoke(locked: LockedProgress, revocation: Revocation): Promise<void> {
  const { transaction, record, progress, at } = locked;
  const { referralId, standing, stage } = progress;
  if (standing !== 'active') return;
  await transaction.update(Progress, { referralId }, { standing: 'revoked', standingAt: at, revocation });
  const isWithdrawal = 'reason' in revocation;
  if (!isFinal(stage))
    await addStep(locked, 'cancelled', { words: isWithdrawal ? revocation.reason : null, asSent: {} });
  await record(
    isWithdrawal
      ? { type: 'withdrawn', referralId, at, ...revocation }
      : { type: 'replaced', referralId, at, ...revocation },
  );
}
