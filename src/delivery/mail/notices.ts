import { isEmergency, urgencyRank } from '../../clinical/code-lists';
import { type Party, WAIT_KINDS } from '../../clinical/wait-kinds';
import type { ReferralEvent } from '../../events/referral-event';
import { Progress } from '../../progress/progress.entity';
import { type Stage, STAGES } from '../../progress/stages';

/** Who hears of each event by e-mail, and in what words. The words are all ours, so no alert can hold a user's text. */

export interface Notice {
  party: Party;
  what: string;
  /** `now` goes at once, `repeat` goes at once but only to a registered mailbox, and `daily` goes in the summary. */
  when: 'now' | 'repeat' | 'daily';
}

const now = (party: Party, what: string): Notice[] => [{ party, what, when: 'now' }];
const daily = (party: Party, what: string): Notice[] => [{ party, what, when: 'daily' }];

function noticesOfTriage(
  { from, to, decision, priority, words }: Extract<ReferralEvent, { type: 'triaged' }>,
  isPressing: boolean,
): Notice[] {
  const isLowered = priority !== null && urgencyRank(priority.to) < urgencyRank(priority.from);
  const ofPriority = isLowered
    ? now('practice', 'The service has lowered its priority')
    : priority
      ? (isEmergency(priority.to) ? now : daily)('practice', 'The service has raised its priority')
      : [];

  if (decision === 'question') return [...ofPriority, ...now('practice', 'The service has asked a question')];
  if (decision === 'advice') return now('practice', 'Returned with advice');
  if (decision === 'forward') return (isPressing ? now : daily)('practice', 'Forwarded to another service');
  if (to === from)
    return ofPriority.length === 0 && words ? daily('practice', 'The service has added a note') : ofPriority;
  if (to === 'rejected') return now('practice', 'Rejected: the patient will not be seen unless you act');
  if (to === 'completed') return now('practice', 'The service has recorded an outcome');
  return [...ofPriority, ...daily('practice', STAGES[to as Stage].label)];
}

function noticesOfAlarm({ awaiting, round }: Extract<ReferralEvent, { type: 'alarm' }>): Notice[] {
  const { party, label } = WAIT_KINDS[awaiting];
  if (round === 'region') return now('region', `Still overdue after reminders: waiting ${label}`);
  if (round === 'repeat') return [{ party, what: `Still overdue: waiting ${label}`, when: 'repeat' }];
  // The practice hears of anything overdue, and a hospital also of an answer that holds up its triage.
  const parties = new Set<Party>([party, 'practice', ...(awaiting === 'answer' ? (['provider'] as const) : [])]);
  return [...parties].flatMap((each) => now(each, `Overdue: waiting ${label}`));
}

/** `progress` is as the event left it, and is null unless the referral was submitted. */
export function noticesOf(event: ReferralEvent, progress: Progress | null): Notice[] {
  switch (event.type) {
    case 'submitted':
      return (progress?.priorityRank ? now : daily)('provider', 'New referral');
    case 'withdrawn':
    case 'replaced':
      return progress?.stage === 'rejected' ? [] : now('provider', 'Withdrawn by the referrer');
    case 'answered':
      return now('provider', 'The referrer has answered');
    case 'fileAdded':
      return daily('provider', 'The referrer has added a file');
    case 'fileReleased':
      return progress
        ? now(event.file.kind === 'reply' ? 'practice' : 'provider', 'A held file can now be opened')
        : [];
    case 'nhsNumberFound':
      return daily('provider', 'The patient’s NHS number has been traced');
    case 'nhsNumberDisputed': {
      const what = 'The NHS number could not be confirmed as the patient’s';
      return [...now('practice', what), ...(progress ? now('provider', what) : [])];
    }
    case 'triaged':
      return noticesOfTriage(event, Boolean(progress?.priorityRank));
    case 'appointmentBooked':
      return daily('practice', 'An appointment has been booked');
    case 'appointmentChanged':
      if (event.name === 'appointmentMissed') return now('practice', 'The patient missed an appointment');
      return event.name === 'appointmentCancelled' ? daily('practice', 'An appointment has been cancelled') : [];
    case 'reply':
      return event.replaces.length > 0
        ? now('practice', 'The service has corrected a letter')
        : daily('practice', 'The service has sent a letter');
    case 'replyEnteredInError':
      return now('practice', 'A letter from the service was sent in error');
    case 'deliveryFailed':
      return now('practice', 'Not delivered: the patient will not be seen unless you act');
    case 'withdrawalFailed':
      return now('practice', 'Your withdrawal did not reach the service');
    case 'additionFailed':
      return now('practice', 'What you added did not reach the service');
    case 'disputeFailed':
      return now('practice', 'The warning about the NHS number did not reach the service: telephone them');
    case 'gpCopyFailed':
      return now('practice', 'The GP’s copy could not be sent');
    case 'waitEnded': {
      const { party, label } = WAIT_KINDS[event.awaiting];
      return party === 'provider' ? now('practice', `No longer waiting ${label}: read why`) : [];
    }
    case 'alarm':
      return noticesOfAlarm(event);
    default:
      return [];
  }
}
