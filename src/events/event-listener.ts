import type { EntityManager } from 'typeorm';
import type { NewRow } from '../platform/database/statements';
import type { Actor } from './actor';
import type { ReferralEvent } from './referral-event';

/** Writes what follows from an event. It runs in the change's own transaction, so it must be quick and call nobody. */
export interface ReferralEventListener {
  /** Called as each event is recorded, so the rows are as that event left them. */
  onEvent?(transaction: EntityManager, event: ReferralEvent): Promise<void>;

  /** Called once, last in the transaction, with all of its events. */
  beforeCommit?(transaction: EntityManager, events: ReferralEvent[], actor: Actor): Promise<void>;

  /** Called in place of the others for a referral that a PMS posts, which is stored without reading anything. */
  rowsForNewReferral?(event: ReferralEvent, actor: Actor): NewRow[];
}
