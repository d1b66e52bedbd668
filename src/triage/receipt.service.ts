import { Injectable } from '@nestjs/common';
import type { Principal } from '../access/principal';
import { EventRecorder } from '../events/event-recorder';
import { Database } from '../platform/database/database';
import { DeliveryStatusReader } from '../progress/delivery-status';
import type { Progress } from '../progress/progress.entity';
import { isReceivedOnSight, lockForProvider } from './provider-change';

const awaitsReceipt = (progress: Progress): boolean => progress.receivedAt === null && isReceivedOnSight(progress);

/** Decides when a provider that is given a referral counts as having received it. */
@Injectable()
export class ReceiptService {
  constructor(
    private readonly database: Database,
    private readonly events: EventRecorder,
    private readonly deliveryStatus: DeliveryStatusReader,
  ) {}

  /** The provider has been given these referrals whole. Only the first time writes anything. */
  async noteRead(principal: Principal, read: Progress[]): Promise<void> {
    const unread = read.filter(awaitsReceipt);
    if (unread.length === 0) return;
    await this.events.write(principal, async (change) => {
      for (const { referralId } of unread) await lockForProvider(change, principal, referralId);
    });
  }

  /**
   * A search has returned these referrals. A provider that is pushed to is not looking for new referrals, and its
   * search may be for anything, so that must not hide a push that is failing.
   */
  async noteFound(principal: Principal, found: Progress[]): Promise<void> {
    const collected: Progress[] = [];
    for (const progress of found.filter(awaitsReceipt)) {
      if (!(await this.deliveryStatus.read(this.database.read, progress)).isPushed) collected.push(progress);
    }
    await this.noteRead(principal, collected);
  }
}
