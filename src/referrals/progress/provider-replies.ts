import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { Actor } from '../../audit/actor';
import { record } from '../../audit/record';
import { Database } from '../../database/database';
import { upsertAll } from '../../database/statements';
import { sizeAndHashOf } from '../../documents/digest';
import { isSameJson } from '../../reading/json';
import { announce } from '../outbox/enqueue';
import { ChangedMeanwhile, NotAccepted } from '../refusals';
import { Appointment } from './appointment.entity';
import { lock, type Locked, noteReceipt, takeStep } from './moves';
import { Part, PartCode, partId } from './part.entity';
import { Progress, type Said, Step } from './progress.entity';
import { Reply } from './reply.entity';
import { isFinal, nextStages, type Stage } from './stages';
import { EVENT_OF_STAGE, type EventName } from './timeline';

// Of notes, of appointments and of letters. A dossier is loaded whole, so it must stay small.
const MOST_OF_EACH = 100;

export type Booking = Said & Pick<Appointment, 'startsAt' | 'endsAt'>;
export type ReplyLetter = Said & Pick<Reply, 'mediaType'> & { bytes: Buffer; codes: Omit<PartCode, 'partId'>[] };

export interface Move {
  stage: Stage;
  said: Said;
  /** Null leaves it as it is. */
  ubrn: string | null;
}

export interface Stored {
  id: string;
  /** False for a repeat of an earlier request, which stores nothing. */
  isNew: boolean;
}

function refuse(field: string, message: string): never {
  throw new NotAccepted([{ field, message }]);
}

const newId = (referralId: string, name: string): string =>
  partId(referralId, `${name}-${randomBytes(7).toString('hex')}`);

/** Reading or answering a referral is receiving it, unless it is bound for e-RS: that one waits until it is entered there. */
const isReceivedOnSight = ({ route }: Progress): boolean => route !== 'ers';

async function lockAsProvider(transaction: EntityManager, referralId: string): Promise<Locked> {
  const locked = await lock(transaction, referralId);
  if (isReceivedOnSight(locked.progress)) await noteReceipt(locked);
  return locked;
}

/** Tells the PMS, and the audit trail. */
async function tell(
  { transaction, progress: { referralId }, at }: Locked,
  actor: Actor,
  event: EventName,
  detail: object,
): Promise<void> {
  await announce(transaction, referralId, event, at);
  await record(transaction, actor, { trailId: referralId, action: 'replied', detail: { event, ...detail } });
}

/** One UBRN on two live referrals would mean that one of them has not been entered. */
async function refuseIfTaken({ transaction, progress: { providerOdsCode } }: Locked, ubrn: string): Promise<void> {
  const holders = await transaction.findBy(Progress, { ubrn });
  if (holders.some((other) => other.providerOdsCode === providerOdsCode && !isFinal(other.stage)))
    refuse('identifier', 'Another of your referrals has this UBRN. Check it.');
}

/** What a provider tells the referrer. The caller has checked that the referral is that provider's. */
@Injectable()
export class ProviderReplies {
  constructor(private readonly database: Database) {}

  /** Notes that the provider has read these. Only the first read of each writes anything. */
  async read(read: Progress[]): Promise<void> {
    const unread = read.filter((progress) => progress.receivedAt === null && isReceivedOnSight(progress));
    if (unread.length === 0) return;
    await this.database.write(async (transaction) => {
      for (const { referralId } of unread) await lockAsProvider(transaction, referralId);
    });
  }

  /** Moves on from the step that the provider last saw, or says more at the same stage. */
  move(referralId: string, seenStep: number, { stage, said, ubrn }: Move, actor: Actor): Promise<void> {
    return this.database.write(async (transaction) => {
      const locked = await lockAsProvider(transaction, referralId);
      const { stage: from, stepCount } = locked.progress;
      if (seenStep !== stepCount) throw new ChangedMeanwhile();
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
      await takeStep(locked, stage, said, newUbrn ?? last.ubrn);
      if (!isReceivedOnSight(locked.progress) && (newUbrn ?? isFinal(stage))) await noteReceipt(locked);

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

  book(referralId: string, booking: Booking, actor: Actor): Promise<Stored> {
    return this.database.write(async (transaction) => {
      const locked = await lockAsProvider(transaction, referralId);
      const { progress, at } = locked;
      if (isFinal(progress.stage))
        refuse('basedOn', `The referral’s Task is ${progress.stage}, so nothing can be booked.`);
      const held = await transaction.findBy(Appointment, { referralId });
      const same = held.find(
        ({ cancellation, startsAt, endsAt, asSent }) =>
          !cancellation && isSameJson([startsAt, endsAt, asSent], [booking.startsAt, booking.endsAt, booking.asSent]),
      );
      if (same) return { id: same.id, isNew: false };
      if (held.length >= MOST_OF_EACH) refuse('basedOn', `The referral has ${MOST_OF_EACH} appointments already.`);

      const id = newId(referralId, 'appointment');
      const { providerOdsCode } = progress;
      await transaction.insert(Appointment, {
        ...booking,
        id,
        referralId,
        providerOdsCode,
        bookedAt: at,
        cancellation: null,
      });
      await tell(locked, actor, 'appointmentBooked', { id, start: booking.startsAt });
      return { id, isNew: true };
    });
  }

  /** Allowed at any stage: a withdrawn referral's appointment is just what needs cancelling. */
  cancel({ id, referralId }: Appointment, said: Said, actor: Actor): Promise<void> {
    return this.database.write(async (transaction) => {
      const locked = await lockAsProvider(transaction, referralId);
      if ((await transaction.findOneByOrFail(Appointment, { id })).cancellation) throw new ChangedMeanwhile();
      await transaction.update(Appointment, { id }, { cancellation: { ...said, at: locked.at } });
      await tell(locked, actor, 'appointmentCancelled', { id });
    });
  }

  /** Allowed at any stage, since a letter often follows the end of care. */
  send(referralId: string, { codes, ...letter }: ReplyLetter, actor: Actor): Promise<Stored> {
    const digest = sizeAndHashOf(letter.bytes);
    return this.database.write(async (transaction) => {
      const locked = await lockAsProvider(transaction, referralId);
      const { progress, at } = locked;
      const held = await transaction.findBy(Reply, { referralId });
      const same = held.find(({ sha1, asSent }) => sha1 === digest.sha1 && isSameJson(asSent, letter.asSent));
      if (same) return { id: same.id, isNew: false };
      if (held.length >= MOST_OF_EACH) refuse('context.related', `The referral has ${MOST_OF_EACH} replies already.`);

      const id = newId(referralId, 'reply');
      const { providerOdsCode } = progress;
      await transaction.insert(Reply, { ...letter, ...digest, id, referralId, at });
      await transaction.insert(Part, { id, referralId, providerOdsCode, family: 'document', kind: 'reply', at });
      for (const code of codes) await upsertAll(transaction, PartCode, [{ ...code, partId: id }]);
      await tell(locked, actor, 'reply', { id });
      return { id, isNew: true };
    });
  }
}
