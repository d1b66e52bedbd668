import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { caseHeaders, messageHeaders } from '../../fhir/bars/headers';
import { asToken, cancellationMessage, type Envelope, referralMessage } from '../../fhir/bars/message';
import type { Source } from '../../fhir/r4/source';
import type { Delivery } from '../../referrals/outbox/delivery.entity';
import { Outbox } from '../outbox';
import { type Outcome, Undelivered } from '../outcome';
import { BarsApi, type Exchange, type Message } from './api';

/** A message is stored before it is first sent, since BaRS knows a repeat by its ID and demands the same bytes. */
interface Kept extends Message {
  /** Whom it was for. If the operator changes that, it is another message. */
  to: string;
}

/** Sends a referral, or its cancellation, by the Booking and Referral Standard. */
@Injectable()
export class BarsCourier {
  constructor(
    private readonly api: BarsApi,
    private readonly outbox: Outbox,
  ) {}

  deliver(delivery: Delivery, source: Source, signal: AbortSignal): Promise<Outcome> {
    const { bars: agreement } = source.service;
    if (!agreement) throw new Undelivered({ verdict: 'failed', result: 'The service no longer uses BaRS' });
    const exchange = { source, agreement, signal };
    return delivery.event === 'withdrawal' ? this.cancel(delivery, exchange) : this.refer(delivery, exchange);
  }

  private async refer(delivery: Delivery, exchange: Exchange): Promise<Outcome> {
    const { source } = exchange;
    // One that may have arrived is seen through, so that its cancellation has something to name.
    if (source.progress.standing === 'revoked' && delivery.body === null) {
      return { verdict: 'cancelled', result: 'It was withdrawn before it was sent' };
    }
    await this.api.checkCapabilities(exchange);
    return this.send(delivery, exchange, 'new', (envelope) => referralMessage(source, envelope));
  }

  private async cancel(delivery: Delivery, exchange: Exchange): Promise<Outcome> {
    const push = await this.outbox.pushOf(delivery.referralId);
    if (!push || (push.state !== 'delivered' && push.body === null)) {
      return { verdict: 'cancelled', result: 'The referral never reached the receiver' };
    }
    const remoteId = push.remoteId ?? (await this.api.find(exchange));
    if (!remoteId) return { verdict: 'failed', result: 'The receiver’s ID for the referral could not be found' };

    const status = await this.api.statusOf(exchange, remoteId);
    if (status === 'revoked' || status === 'entered-in-error') {
      return { verdict: 'delivered', result: 'The receiver has it as cancelled', keep: { body: null } };
    }
    if (status !== 'active')
      return { verdict: 'failed', result: 'It is no longer active at the receiver, so it cannot be cancelled' };
    return this.send(delivery, exchange, 'update', (envelope) =>
      cancellationMessage(exchange.source, envelope, remoteId),
    );
  }

  private async send(
    delivery: Delivery,
    exchange: Exchange,
    reason: 'new' | 'update',
    compose: (envelope: Envelope) => object,
  ): Promise<Outcome> {
    const { source, agreement } = exchange;
    const to = `${agreement.useCase} ${asToken(agreement.target)}`;
    let message = JSON.parse(delivery.body ?? 'null') as Kept | null;
    if (message?.to !== to) {
      const envelope = { id: randomUUID(), at: new Date().toISOString(), agreement };
      const headers = { ...caseHeaders(source, agreement), ...messageHeaders(envelope, reason) };
      message = { to, headers, body: JSON.stringify(compose(envelope)) };
      if (!(await this.outbox.keepBody(delivery, JSON.stringify(message))))
        return { verdict: 'retry', result: 'Another attempt took over' };
    }

    const { outcome, remoteId } = await this.api.send(exchange, message);
    if (outcome.verdict === 'delivered') return { ...outcome, keep: { body: null, remoteId } };
    // After a refusal of its only sending, the receiver has nothing, and an operator's retry is a new message.
    return outcome.verdict === 'failed' && delivery.body === null ? { ...outcome, keep: { body: null } } : outcome;
  }
}
