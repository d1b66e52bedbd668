import { Injectable } from '@nestjs/common';
import { authorize } from '../access/access-policy';
import type { Principal } from '../access/principal';
import { EventRecorder } from '../events/event-recorder';
import { lockProgress, revoke } from '../progress/progress-updates';
import type { Progress } from '../progress/progress.entity';
import type { SubmittedReferral } from '../referrals/referral.entity';
import { InvalidInput } from '../referrals/referral.errors';

export const canWithdraw = ({ standing }: Progress): boolean => standing === 'active';

/** Returns why the referral cannot be withdrawn for this reason, or null if it can. */
function obstacleTo({ standing, revocation }: Progress, reason: string): string | null {
  if (standing === 'completed') return 'The service has completed this referral, so it cannot be withdrawn';
  if (!revocation) return null;
  if ('replacedBy' in revocation) return 'Another referral has replaced this one, so it cannot be withdrawn';
  return revocation.reason === reason
    ? null
    : 'This referral had already been withdrawn for another reason, so this one was not saved';
}

/** Lets a referrer take back a referral that has been submitted. */
@Injectable()
export class WithdrawalService {
  constructor(private readonly events: EventRecorder) {}

  /** Withdrawing twice for one reason is harmless. A second reason is refused, so that it does not seem to be kept. */
  async withdraw(principal: Principal, referral: SubmittedReferral, reason: string): Promise<void> {
    authorize(principal, 'withdraw', referral);
    if (!reason) throw new InvalidInput([{ field: 'reason', message: 'Enter why the referral is being withdrawn' }]);
    await this.events.write(principal, async (change) => {
      const locked = await lockProgress(change, referral.id);
      const message = obstacleTo(locked.progress, reason);
      if (message) throw new InvalidInput([{ field: '', message }]);
      await revoke(locked, { reason });
    });
  }
}
