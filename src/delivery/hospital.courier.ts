import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Letters } from '../documents/letters';
import { idOf } from '../fhir/r4/ids';
import type { Source } from '../fhir/r4/source';
import { transactionBundle } from '../fhir/r4/transaction';
import { FhirResources } from '../fhir/resources';
import { FHIR_JSON } from '../fhir/wire';
import { Attachments } from '../referrals/attachments';
import type { Delivery } from '../referrals/outbox/delivery.entity';
import { Dossiers } from '../referrals/progress/dossiers';
import { attachmentPartId } from '../referrals/progress/part.entity';
import { Authorisation } from './authorisation';
import { BarsCourier } from './bars/bars.courier';
import { type Answer, call } from './call';
import { type Courier, type Outcome, refusal } from './outcome';

// Of attachments in all. Those that do not fit go by URL.
const MAX_INLINE_BYTES = 1024 * 1024;
// Room for a server that echoes all that it was sent.
const MAX_REPLY_BYTES = 8 * 1024 * 1024;

const STORED = z.object({
  resourceType: z.literal('Bundle'),
  type: z.literal('transaction-response'),
  entry: z.array(z.object({ response: z.object({ status: z.string().regex(/^2\d\d\b/) }) })),
});

/** Posts a referral, or its withdrawal, to a service's FHIR server, or hands it on to BaRS. */
@Injectable()
export class HospitalCourier implements Courier {
  constructor(
    private readonly dossiers: Dossiers,
    private readonly letters: Letters,
    private readonly attachments: Attachments,
    private readonly resources: FhirResources,
    private readonly authorisation: Authorisation,
    private readonly bars: BarsCourier,
  ) {}

  async deliver(delivery: Delivery, signal: AbortSignal): Promise<Outcome> {
    const { id, referralId, event } = delivery;
    const dossier = await this.dossiers.of(referralId);
    if (!dossier) throw new Error('A delivery has lost its referral.');
    // The service as it is now, so that an operator can put an address right and try again.
    const { endpoint, credentials, odsCode } = dossier.service;

    if (odsCode !== dossier.progress.providerOdsCode)
      return { verdict: 'failed', result: 'The service has passed to another organisation' };

    const source = { ...dossier, base: this.resources.base };
    if (source.progress.route === 'bars') return this.bars.deliver(delivery, source, signal);
    if (!endpoint) return { verdict: 'cancelled', result: 'The service no longer has an endpoint' };

    const bundle = transactionBundle(source, await this.inlineFiles(source), event === 'withdrawal');
    const send = async (): Promise<Answer> =>
      call({
        url: endpoint,
        headers: {
          ...(await this.authorisation.headersFor(credentials, signal)),
          'Content-Type': FHIR_JSON,
          Accept: FHIR_JSON,
          Prefer: 'return=minimal',
          'X-Request-ID': id,
        },
        body: JSON.stringify(bundle),
        signal,
        maxReplyBytes: MAX_REPLY_BYTES,
      });
    let answer = await send();
    // A token may be revoked before it expires.
    if (answer.status === 401 && this.authorisation.forget(credentials)) answer = await send();

    if (!answer.ok) return refusal(answer);
    // A proxy's maintenance page is a 200 too.
    return STORED.safeParse(answer.json).data?.entry.length === bundle.entry?.length
      ? { verdict: 'delivered', result: `HTTP ${answer.status}` }
      : { verdict: 'retry', result: `HTTP ${answer.status}, but not a successful transaction-response` };
  }

  /** By the ID of each one's DocumentReference. */
  private async inlineFiles({ referral, attachments }: Source): Promise<Map<string, Buffer>> {
    const letter = await this.letters.get(referral.id);
    const files = new Map([[idOf(referral.id, 'letter'), letter]]);
    let room = MAX_INLINE_BYTES;
    for (const attachment of attachments) {
      if (attachment.size > room) continue;
      room -= attachment.size;
      files.set(attachmentPartId(attachment), await buffer(this.attachments.bytesOf(attachment)));
    }
    return files;
  }
}
