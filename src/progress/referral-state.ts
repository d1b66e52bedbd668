import type { Status } from '../referrals/referral.entity';
import type { DeliveryStatus } from './delivery-status';
import type { Progress } from './progress.entity';

/** Every state that a person may be told a referral is in, with the words that head its page. */
export const REFERRAL_STATES = {
  draft: 'Check and send the referral',
  printed: 'Print the letter and send it by hand',
  closed: 'Referral closed without sending',
  waiting: 'Referral sent',
  overdue: 'The service has not received this referral',
  failed: 'This referral could not be delivered',
  delivered: 'Referral sent',
  toEnter: 'Referral sent, to be entered in e-RS',
  notEntered: 'This referral has not been entered in e-RS',
  entered: 'Referral entered in e-RS',
  received: 'Referral received',
  accepted: 'Referral accepted',
  'in-progress': 'Care is under way',
  completed: 'Referral completed',
  rejected: 'Referral rejected',
  withdrawn: 'Referral withdrawn',
  replaced: 'Referral replaced',
} as const;
export type ReferralState = keyof typeof REFERRAL_STATES;

const UNSENT_STATES = { incomplete: 'draft', printed: 'printed', closednotsubmitted: 'closed' } as const;

/** The one place that works out a referral's state, from its status, its progress and its delivery. */
export function stateOf(status: Status, progress: Progress | null, delivery: DeliveryStatus | null): ReferralState {
  if (status !== 'submitted') return UNSENT_STATES[status];
  if (!progress || !delivery) return 'waiting';

  const { stage, revocation, route } = progress;
  if (revocation || stage === 'cancelled') return revocation && 'replacedBy' in revocation ? 'replaced' : 'withdrawn';
  if (delivery.state === 'delivered') return stage !== 'requested' ? stage : route === 'ers' ? 'entered' : 'delivered';
  if (route === 'ers') return delivery.overdue ? 'notEntered' : 'toEnter';
  return delivery.state === 'waiting' && delivery.overdue ? 'overdue' : delivery.state;
}
