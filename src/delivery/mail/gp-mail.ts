import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { SYSTEM } from '../../access/principal';
import { formatInstant } from '../../clinical/calendar';
import { GP_ACTIONS } from '../../clinical/code-lists';
import { secureMailboxOf } from '../../directory/mailbox.service';
import { LetterService } from '../../letters/letter.service';
import { Settings } from '../../platform/config/settings';
import { Database } from '../../platform/database/database';
import { findByKey } from '../../platform/database/statements';
import { hasDisputedNumber } from '../../progress/progress.entity';
import { SentReferralService } from '../../progress/sent-referral.service';
import { isSubmitted, Referral, type SubmittedReferral } from '../../referrals/referral.entity';
import { identityOf } from '../../referrals/summary/identity';
import { Attempt, Delivery } from '../outbox/delivery.entity';
import { DeliveryError, WITHDRAWN } from '../outcome';
import type { Mail } from './mailer';
import { mayHaveBeenAccepted } from './smtp-mailer';

const DISPUTED = 'The NHS number on the letter could not be confirmed as this patient’s. Do not use it.';

/** A GP is sent the first letter only, so for a referral that was forwarded this finds the one that it began as. */
export async function firstSentAs(manager: EntityManager, referral: SubmittedReferral): Promise<SubmittedReferral> {
  const earlier = referral.ending.forwarding && (await findByKey(manager, Referral, referral.replacesId ?? ''));
  return earlier && isSubmitted(earlier) ? firstSentAs(manager, earlier) : referral;
}

/** Builds the GP's copy of a letter, and the notice of its withdrawal. These are the only mail that names a patient. */
@Injectable()
export class GpMail {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly sentReferrals: SentReferralService,
    private readonly letters: LetterService,
  ) {}

  /** Throws a `DeliveryError` if it must not be sent now. */
  async build({ id, referralId, event }: Delivery): Promise<Mail> {
    const sent = await this.sentReferrals.find(SYSTEM, referralId);
    if (!sent) throw new Error('A delivery has lost its referral.');
    const [referral, isCopy] = [await firstSentAs(this.database.read, sent.referral), event === 'gpCopy'];
    if (!isCopy) await this.requireCopyMayHaveArrived(referral.id);
    else if (sent.progress.standing === 'revoked') throw new DeliveryError(WITHDRAWN);

    const { details, reference, ending } = referral;
    const to = await secureMailboxOf(this.database.read, this.settings, details.GP?.practice?.ODSCode);
    if (!to)
      throw new DeliveryError({
        verdict: 'failed',
        result: 'The GP practice has no registered mailbox in a secure domain',
      });

    const isDisputed = sent.progress.numberStatus === '05';
    // The subject names nobody, because subjects show in notifications and in mail servers' logs.
    if (isCopy) {
      const action = details.GPAction ? `\n\nFor the GP: ${GP_ACTIONS[details.GPAction].label}.` : '';
      const caution = hasDisputedNumber(sent.progress) ? `\n\n${DISPUTED}` : '';
      const text = `A patient of yours has been referred to ${ending.service.name}. The letter is attached.${action}${caution}\n\nReference: ${reference}\n`;
      const attachment = { filename: `referral-${reference}.pdf`, content: await this.letters.get(SYSTEM, referral) };
      return { id, to, subject: `Eye care referral ${reference}: the GP’s copy`, text, attachment };
    }
    const { name, dateOfBirth, nhsNumber } = identityOf(details);
    const text = `The referrer has withdrawn the referral to ${ending.service.name} of ${formatInstant(ending.at)}. Please note this beside any copy that you had.

Reference: ${reference}
Patient: ${name.replace(/\s+/g, ' ')}
Born: ${dateOfBirth}
NHS number: ${isDisputed ? 'could not be confirmed' : nhsNumber}
`;
    return { id, to, subject: `Eye care referral ${reference} has been withdrawn`, text };
  }

  /** A withdrawal must not overtake the copy, or be the first that a GP hears of a referral. */
  private async requireCopyMayHaveArrived(referralId: string): Promise<void> {
    const copy = await this.database.read.findOneByOrFail(Delivery, { referralId, channel: 'mail', event: 'gpCopy' });
    if (copy.state === 'waiting')
      throw new DeliveryError({ verdict: 'retry', result: 'The copy has yet to be sent or cancelled' });
    if (copy.state === 'delivered') return;
    const attempts = await this.database.read.findBy(Attempt, { deliveryId: copy.id });
    if (attempts.every(({ result }) => result !== null && !mayHaveBeenAccepted(result)))
      throw new DeliveryError({ verdict: 'cancelled', result: 'The GP was never sent the copy' });
  }
}
