import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { authorize } from '../access/access-policy';
import type { Principal } from '../access/principal';
import type { TraceOutcome } from '../clinical/tracing';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import type { Referral } from '../referrals/referral.entity';
import { currentTraceOf } from './trace-updates';
import type { TraceResult } from './trace.entity';

// Sending waits two seconds at most, and the last look must fit inside them.
const [WAIT_MS, LOOK_EVERY_MS] = [1800, 40];

/** Tells each reader as much of a referral's trace as they may know. The caller audits the view. */
@Injectable()
export class TraceService {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Returns null if these details were never queued for a trace. */
  async outcomeOf(principal: Principal, referral: Referral): Promise<TraceOutcome | null> {
    const trace = await currentTraceOf(this.database.read, authorize(principal, 'view', referral));
    return trace?.outcome === 'pending' && !this.settings.pds ? 'notTraced' : (trace?.outcome ?? null);
  }

  /** The same, after a short wait for a trace that is under way. */
  async awaitOutcome(principal: Principal, referral: Referral): Promise<TraceOutcome | null> {
    const deadline = Date.now() + WAIT_MS;
    for (;;) {
      const outcome = await this.outcomeOf(principal, referral);
      if (outcome !== 'pending' || Date.now() >= deadline) return outcome;
      await sleep(LOOK_EVERY_MS);
    }
  }

  /** What was kept from PDS, which only the hospital's signed-in staff may see. */
  resultOf(principal: Principal, referral: Referral): Promise<TraceResult | null> {
    return currentTraceOf(this.database.read, authorize(principal, 'viewTrace', referral));
  }
}
