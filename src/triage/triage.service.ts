import { Injectable } from '@nestjs/common';
import type { Principal } from '../access/principal';
import { EventRecorder } from '../events/event-recorder';
import { isSameJson } from '../platform/parsing/json';
import { addStep, type LockedProgress, markReceived } from '../progress/progress-updates';
import { Progress, type ProviderMessage, Step } from '../progress/progress.entity';
import { isFinal, nextStages, type Stage } from '../progress/stages';
import { EVENT_OF_STAGE } from '../progress/timeline';
import { VersionConflict } from '../referrals/referral.errors';
import { isReceivedOnRead, lockForProvider, MAX_ITEMS_PER_REFERRAL } from './provider-change';
import { TriageRefused } from './triage.errors';

/** A provider's decision on a referral, or a note that leaves its stage as it is. */
export interface TriageUpdate extends ProviderMessage {
  stage: Stage;
  /** Whether `words` include a reason for the decision, which a rejection needs. */
  hasReason: boolean;
  /** Null leaves the referral's e-RS booking reference as it is. */
  ubrn: string | null;
}

function checkDecision({ stage: from, stepCount }: Progress, { stage, hasReason, words }: TriageUpdate): void {
  if (stage !== from && stage === 'rejected' && !hasReason)
    throw new TriageRefused('rejectionReason', 'A rejection must give its reason.');
  if (stage !== from && stage === 'completed' && !words)
    throw new TriageRefused('completionOutcome', 'A completed referral must have an outcome.');
  if (isFinal(from)) throw new TriageRefused('stageOrder', `It is ${from}, and cannot be changed.`);
  if (stage !== from && !nextStages(from).includes(stage)) {
    throw new TriageRefused('stageOrder', `It is ${from}, so it can only become ${nextStages(from).join(' or ')}.`);
  }
  if (stage === from && stepCount >= MAX_ITEMS_PER_REFERRAL)
    throw new TriageRefused('noteLimit', `It has been updated ${MAX_ITEMS_PER_REFERRAL} times already.`);
}

/** One UBRN on two live referrals would mean that one of them has not been entered in e-RS. */
async function checkUbrnIsFree(
  { transaction, progress: { providerOdsCode } }: LockedProgress,
  ubrn: string,
): Promise<void> {
  const holders = await transaction.findBy(Progress, { ubrn });
  if (holders.some((other) => other.providerOdsCode === providerOdsCode && !isFinal(other.stage))) {
    throw new TriageRefused('uniqueUbrn', 'Another of your referrals has this UBRN. Check it.');
  }
}

/** The rules for accepting, rejecting and completing a referral. `progress/stages.ts` says which stage may follow which. */
@Injectable()
export class TriageService {
  constructor(private readonly events: EventRecorder) {}

  /** `seenStep` is the number of the last step that the provider saw. An update that changes nothing is harmless. */
  update(principal: Principal, referralId: string, seenStep: number, update: TriageUpdate): Promise<void> {
    return this.events.write(principal, async (change) => {
      const locked = await lockForProvider(change, principal, referralId);
      const [{ transaction, record, progress, at }, { stage: to, words }] = [locked, update];
      const { stage: from, stepCount } = progress;
      if (seenStep !== stepCount) throw new VersionConflict();
      const last = await transaction.findOneByOrFail(Step, { referralId, number: stepCount });
      const newUbrn = update.ubrn === last.ubrn ? null : update.ubrn;
      if (to === from && !newUbrn && isSameJson(update.asSent, last.asSent)) return;

      checkDecision(progress, update);
      if (newUbrn) await checkUbrnIsFree(locked, newUbrn);
      await addStep(locked, to, update, newUbrn ?? last.ubrn);
      if (!isReceivedOnRead(progress) && (newUbrn ?? isFinal(to))) await markReceived(locked);

      const name = to !== from ? EVENT_OF_STAGE[to] : newUbrn ? 'enteredInErs' : 'note';
      const ubrn = newUbrn ? { from: last.ubrn, to: newUbrn } : null;
      await record({ type: 'triaged', name, referralId, at, from, to, words, ubrn });
    });
  }
}
