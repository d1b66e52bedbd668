import { randomUUID } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { hashToken } from '../../access/tokens';
import { mailboxOf } from '../../directory/mailbox.service';
import type { ReferralEventListener } from '../../events/event-listener';
import type { ReferralEvent } from '../../events/referral-event';
import { Settings } from '../../platform/config/settings';
import { findByKey } from '../../platform/database/statements';
import { Progress } from '../../progress/progress.entity';
import { isSubmitted, Referral } from '../../referrals/referral.entity';
import { enqueue } from '../outbox/enqueue';
import { firstSentAs } from './gp-mail';
import { MailNews } from './mail-news.entity';
import { type Notice, noticesOf } from './notices';
import { addressFor, queueMail, recipientOf } from './recipients';

/** Queues the e-mail that an event calls for. It is used only if there is a mail server. */
export class MailListener implements ReferralEventListener {
  constructor(private readonly settings: Settings) {}

  async onEvent(transaction: EntityManager, event: ReferralEvent): Promise<void> {
    const progress = await findByKey(transaction, Progress, event.referralId);
    const notices = noticesOf(event, progress);
    const forGp =
      event.type === 'submitted'
        ? 'gpCopy'
        : event.type === 'withdrawn' || event.type === 'replaced'
          ? 'gpWithdrawal'
          : null;
    if (notices.length === 0 && !forGp) return;

    const referral = await transaction.findOneByOrFail(Referral, { id: event.referralId });
    const urgencyRank = progress?.priorityRank ?? referral.urgencyRank;
    for (const notice of notices) await this.tell(transaction, referral, urgencyRank, notice);

    if (forGp && isSubmitted(referral) && (await firstSentAs(transaction, referral)).ending.copyToGp) {
      const receiver = `mailbox ${referral.details.GP?.practice?.ODSCode ?? ''}`;
      await enqueue(transaction, {
        referralId: referral.id,
        channel: 'mail',
        receiver,
        event: forGp,
        body: null,
        urgencyRank,
      });
    }
  }

  private async tell(
    transaction: EntityManager,
    referral: Referral,
    urgencyRank: number,
    { party, what, when }: Notice,
  ): Promise<void> {
    const recipient = recipientOf(party, referral);
    if (when === 'daily') {
      const to = await addressFor(transaction, recipient, referral);
      const key = hashToken(JSON.stringify([recipient, to, to?.isPosted && referral.clientId]));
      const line = {
        id: randomUUID(),
        referralId: referral.id,
        recipient: key,
        ...recipient,
        what,
        at: new Date().toISOString(),
        summaryId: null,
      };
      if (to) await transaction.insert(MailNews, line);
    } else if (when === 'now' || (await mailboxOf(transaction, recipient.odsCode))) {
      await queueMail(transaction, this.settings, referral, urgencyRank, 'alert', { ...recipient, what });
    }
  }
}
