import { Injectable } from '@nestjs/common';
import { FhirResources } from '../api/fhir/fhir-read.service';
import { staleSecrets } from '../directory/secret-origins';
import { Dossiers } from '../progress/sent-referral.service';
import { BarsCourier } from './bars/bars.channel';
import type { Delivery } from './outbox/delivery.entity';
import { Outbox } from './outbox/outbox.service';
import { isPushObsolete, mayHaveArrived } from './outbox/withdrawal';
import { AWAITING_CREDENTIALS, type Courier, type Outcome, WITHDRAWN } from './outcome';
import { PushCourier } from './push/push.channel';

/** Decides whether a referral or its withdrawal may go to its service now, and hands it to the courier for its route. */
@Injectable()
export class HospitalCourier implements Courier {
  constructor(
    private readonly dossiers: Dossiers,
    private readonly resources: FhirResources,
    private readonly outbox: Outbox,
    private readonly push: PushCourier,
    private readonly bars: BarsCourier,
  ) {}

  async deliver(delivery: Delivery, signal: AbortSignal): Promise<Outcome> {
    const { referralId, event } = delivery;
    const dossier = await this.dossiers.of(referralId);
    if (!dossier) throw new Error('A delivery has lost its referral.');
    // The service as it is now, so that an operator can put an address right and try again.
    const { service, progress } = dossier;

    if (isPushObsolete(progress, delivery)) return WITHDRAWN;
    if (event === 'withdrawal' && !mayHaveArrived(progress, await this.outbox.pushOf(referralId)))
      return { verdict: 'cancelled', result: 'The referral never reached the receiver' };
    if (service.odsCode !== progress.providerOdsCode)
      return { verdict: 'failed', result: 'The service has passed to another organisation' };
    if (staleSecrets(service).length > 0) return AWAITING_CREDENTIALS;

    const source = { ...dossier, base: this.resources.base };
    return (progress.route === 'bars' ? this.bars : this.push).deliver(delivery, source, signal);
  }
}
