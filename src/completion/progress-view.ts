import { formatInstant } from '../clinical/calendar';
import { formatUbrn } from '../clinical/ers';
import type { Whereabouts } from '../referrals/outbox/whereabouts';
import type { Dossier } from '../referrals/progress/dossiers';
import { canSendElsewhere, canWithdraw } from '../referrals/progress/second-thoughts';
import { timelineOf } from '../referrals/progress/timeline';
import type { Referral } from '../referrals/referral.entity';

/** Where a submitted referral stands, which decides the page's heading and its advice. */
function stateOf({ progress: { stage, revocation, route } }: Dossier, { state, overdue }: Whereabouts): string {
  if (revocation) return 'reason' in revocation ? 'withdrawn' : 'replaced';
  if (state === 'delivered') return stage !== 'requested' ? stage : route === 'ers' ? 'entered' : 'delivered';
  if (route === 'ers') return overdue ? 'notEntered' : 'toEnter';
  return state === 'waiting' && overdue ? 'overdue' : state;
}

export function progressView(dossier: Dossier, whereabouts: Whereabouts, replacement: Referral | null): object {
  const { progress, steps, appointments } = dossier;
  const booked = appointments.filter(({ cancellation, endsAt }) => !cancellation && Date.parse(endsAt) > Date.now());
  return {
    state: stateOf(dossier, whereabouts),
    isPushed: whereabouts.isPushed,
    isViaErs: progress.route === 'ers',
    ubrn: progress.ubrn && formatUbrn(progress.ubrn),
    isWithdrawalUnsent: whereabouts.isWithdrawalUnsent,
    wasNeverSent: whereabouts.wasNeverSent,
    deliveredAt: whereabouts.deliveredAt && formatInstant(whereabouts.deliveredAt),
    /** The reason for a rejection, or the outcome. */
    lastWords: steps.at(-1)?.words,
    booked: booked
      .map(({ startsAt }) => startsAt)
      .sort()
      .map(formatInstant),
    timeline: timelineOf(dossier)
      .reverse()
      .map((event) => ({ ...event, when: formatInstant(event.at) })),
    canWithdraw: canWithdraw(progress),
    canSendElsewhere: canSendElsewhere(progress, whereabouts) || replacement !== null,
    replacement: replacement !== null,
  };
}
