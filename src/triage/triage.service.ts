import { Injectable } from '@nestjs/common';
import { announce } from '../delivery/outbox/enqueue';
import { deliveryStatusOf } from '../delivery/outbox/outbox-status.reader';
import type { Actor } from '../events/actor';
import { Database } from '../platform/database/database';
import { isSameJson } from '../platform/parsing/json';
import type { Appointment, AppointmentChange } from '../progress/appointment.entity';
import { addStep, type LockedProgress, markReceived } from '../progress/progress-updates';
import { Progress, type ProviderMessage, Step } from '../progress/progress.entity';
import type { Reply } from '../progress/reply.entity';
import { isFinal, nextStages, type Stage } from '../progress/stages';
import { EVENT_OF_STAGE } from '../progress/timeline';
import { VersionConflict } from '../referrals/referral.errors';
import { type Booking, changeAppointment, storeBooking } from './appointment.service';
import {
  type FindExisting,
  isReceivedOnSight,
  lockAsProvider,
  MOST_OF_EACH,
  refuse,
  type Stored,
  tell,
} from './provider-change';
import { markEnteredInError, type ReplyLetter, storeReply } from './reply.service';

export interface Move {
  stage: Stage;
  said: ProviderMessage;
  /** Null leaves it as it is. */
  ubrn: string | null;
}

const awaitsSight = (progress: Progress): boolean => progress.receivedAt === null && isReceivedOnSight(progress);

/** One UBRN on two live referrals would mean that one of them has not been entered. */
async function refuseIfTaken(
  { transaction, progress: { providerOdsCode } }: LockedProgress,
  ubrn: string,
): Promise<void> {
  const holders = await transaction.findBy(Progress, { ubrn });
  if (holders.some((other) => other.providerOdsCode === providerOdsCode && !isFinal(other.stage)))
    refuse('identifier', 'Another of your referrals has this UBRN. Check it.');
}

/** What a provider tells the referrer. The caller has checked that the referral is that provider's. */
@Injectable()
export class TriageService {
  constructor(private readonly database: Database) {}

  /** Notes that the provider has read these. Only the first read of each writes anything. */
  async read(read: Progress[]): Promise<void> {
    const unread = read.filter(awaitsSight);
    if (unread.length === 0) return;
    await this.database.write(async (transaction) => {
      for (const { referralId } of unread) await lockAsProvider(transaction, referralId);
    });
  }

  /**
   * Notes that a search gave these to the provider. A provider that is pushed to is not looking for new referrals, and
   * its search may be for anything, so that must not hide a push that is failing.
   */
  async found(found: Progress[]): Promise<void> {
    const collected: Progress[] = [];
    for (const progress of found.filter(awaitsSight)) {
      const { isPushed } = await deliveryStatusOf(this.database.read, progress);
      if (!isPushed) collected.push(progress);
    }
    await this.read(collected);
  }

  /** Moves on from the step that the provider last saw, or says more at the same stage. */
  move(referralId: string, seenStep: number, { stage, said, ubrn }: Move, actor: Actor): Promise<void> {
    return this.database.write(async (transaction) => {
      const locked = await lockAsProvider(transaction, referralId);
      const { stage: from, stepCount } = locked.progress;
      if (seenStep !== stepCount) throw new VersionConflict();
      const last = await transaction.findOneByOrFail(Step, { referralId, number: stepCount });
      const newUbrn = ubrn === last.ubrn ? null : ubrn;
      if (stage === from && !newUbrn && isSameJson(said.asSent, last.asSent)) return;

      if (isFinal(from)) refuse('status', `It is ${from}, and cannot be changed.`);
      if (stage !== from && !nextStages(from).includes(stage)) {
        refuse('status', `It is ${from}, so it can only become ${nextStages(from).join(' or ')}.`);
      }
      if (stage === from && stepCount >= MOST_OF_EACH)
        refuse('note', `It has been updated ${MOST_OF_EACH} times already.`);
      if (newUbrn) await refuseIfTaken(locked, newUbrn);
      await addStep(locked, stage, said, newUbrn ?? last.ubrn);
      if (!isReceivedOnSight(locked.progress) && (newUbrn ?? isFinal(stage))) await markReceived(locked);

      if (newUbrn && stage !== from) await announce(transaction, referralId, 'enteredInErs', locked.at);
      const event = stage !== from ? EVENT_OF_STAGE[stage] : newUbrn ? 'enteredInErs' : 'note';
      await tell(locked, actor, event, {
        from,
        to: stage,
        words: said.words,
        ...(newUbrn && { UBRN: { from: last.ubrn, to: newUbrn } }),
      });
    });
  }

  book(referralId: string, booking: Booking, findExisting: FindExisting, actor: Actor): Promise<Stored> {
    return this.writeTo(referralId, (locked) => storeBooking(locked, booking, findExisting, actor));
  }

  changeAppointment(seen: Appointment, change: Omit<AppointmentChange, 'at'>, actor: Actor): Promise<void> {
    return this.writeTo(seen.referralId, (locked) => changeAppointment(locked, seen, change, actor));
  }

  send(referralId: string, letter: ReplyLetter, findExisting: FindExisting, actor: Actor): Promise<Stored> {
    return this.writeTo(referralId, (locked) => storeReply(locked, letter, findExisting, actor));
  }

  markEnteredInError(
    { id, referralId }: Reply,
    seenVersion: number,
    reason: string | null,
    actor: Actor,
  ): Promise<void> {
    return this.writeTo(referralId, (locked) => markEnteredInError(locked, id, seenVersion, reason, actor));
  }

  private writeTo<T>(referralId: string, work: (locked: LockedProgress) => Promise<T>): Promise<T> {
    return this.database.write(async (transaction) => work(await lockAsProvider(transaction, referralId)));
  }
}
