import { Client } from '../../access/client.entity';
import { callbackFault } from '../../access/webhook-settings.service';
import type { ReferralEventListener } from '../../events/event-listener';
import { isProgressEvent, type ProgressEvent } from '../../events/referral-event';
import { findByKey, getByKey } from '../../platform/database/statements';
import { Progress } from '../../progress/progress.entity';
import { EVENT_OF_STAGE } from '../../progress/timeline';
import { Referral } from '../../referrals/referral.entity';
import { enqueue } from '../outbox/enqueue';

const DECISION_WEBHOOKS = { question: 'questionAsked', advice: 'advised', forward: 'forwarded' };

/** Returns the names of the webhooks that an event sends, in order and without the `referral.` prefix. */
function webhookNamesFor(event: ProgressEvent): string[] {
  if (event.type !== 'triaged') return ['name' in event ? event.name : event.type];
  const { ubrn, priority, decision, name } = event;
  const names = [ubrn && 'enteredInErs', priority && 'priorityChanged', decision && DECISION_WEBHOOKS[decision], name];
  return [...new Set(names.flatMap((each) => each ?? []))];
}

/** Queues a webhook if the PMS gave a callback that we may call. The body names no patient and quotes no one. */
export const webhookListener: ReferralEventListener = {
  async onEvent(transaction, event) {
    if (!isProgressEvent(event)) return;
    const { referralId, at } = event;
    const { details, clientId, status, urgencyRank } = await getByKey(transaction, Referral, referralId);
    if (!details.pmsWebhookCallback) return;
    const client = await transaction.findOneByOrFail(Client, { id: clientId });
    if (await callbackFault(transaction, client, details.pmsWebhookCallback)) return;

    const progress = await findByKey(transaction, Progress, referralId);
    const data = {
      referralID: referralId,
      referralStatus: status,
      progress: progress && EVENT_OF_STAGE[progress.stage],
      ...('awaiting' in event && { awaiting: event.awaiting }),
    };
    const receiver = `client ${client.name}`;
    for (const name of webhookNamesFor(event)) {
      const type = `referral.${name}`;
      const body = JSON.stringify({ type, timestamp: at, data });
      await enqueue(transaction, {
        referralId,
        channel: 'pms',
        receiver,
        event: type,
        body,
        urgencyRank: progress?.priorityRank ?? urgencyRank,
      });
    }
  },
};
