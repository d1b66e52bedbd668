import type { EntityManager } from 'typeorm';
import { announce } from '../delivery/outbox/enqueue';
import { pushWithdrawal } from '../delivery/outbox/withdrawal';
import { nextCommitTime } from './commit-clock';
import { Progress, type ProviderMessage, type Revocation, Step } from './progress.entity';
import { isFinal, type Stage } from './stages';

/** How a referral's receipt, stage and standing change. Each needs the row as `lock` gave it. */

export interface LockedProgress {
  transaction: EntityManager;
  progress: Progress;
  at: string;
}

export async function lockProgress(transaction: EntityManager, referralId: string): Promise<LockedProgress> {
  const at = await nextCommitTime(transaction);
  return { transaction, at, progress: await transaction.findOneByOrFail(Progress, { referralId }) };
}

/** Does nothing to a referral that has been received before. */
export async function markReceived({
  transaction,
  progress: { referralId, receivedAt },
  at,
}: LockedProgress): Promise<void> {
  if (receivedAt) return;
  await transaction.update(Progress, { referralId }, { receivedAt: at });
  await announce(transaction, referralId, 'delivered', at);
}

export async function addStep(
  { transaction, progress, at }: LockedProgress,
  stage: Stage,
  said: ProviderMessage,
  ubrn = progress.ubrn,
): Promise<void> {
  const { referralId } = progress;
  const number = progress.stepCount + 1;
  await transaction.insert(Step, { referralId, number, stage, at, words: said.words, asSent: said.asSent, ubrn });
  const completion = stage === 'completed' ? ({ standing: 'completed', standingAt: at } as const) : {};
  await transaction.update(
    Progress,
    { referralId },
    { stage, stepCount: number, stageAt: at, ...completion, ...(ubrn !== progress.ubrn && { ubrn, standingAt: at }) },
  );
}

/** Gives false, and does nothing, if the request no longer stands. A rejected referral stays rejected. */
export async function revoke(locked: LockedProgress, revocation: Revocation): Promise<boolean> {
  const { transaction, progress, at } = locked;
  if (progress.standing !== 'active') return false;
  await transaction.update(
    Progress,
    { referralId: progress.referralId },
    { standing: 'revoked', standingAt: at, revocation },
  );
  if (!isFinal(progress.stage)) {
    await addStep(locked, 'cancelled', { words: 'reason' in revocation ? revocation.reason : null, asSent: {} });
  }
  await pushWithdrawal(transaction, { ...progress, standing: 'revoked' });
  await announce(transaction, progress.referralId, 'reason' in revocation ? 'withdrawn' : 'replaced', at);
  return true;
}
