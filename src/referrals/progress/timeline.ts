import { formatInstant } from '../../clinical/calendar';
import { formatUbrn } from '../../clinical/ers';
import type { Dossier } from './dossiers';
import type { Step } from './progress.entity';
import { type Stage, STAGES } from './stages';

export const EVENTS = [
  'submitted',
  'received',
  'accepted',
  'rejected',
  'inProgress',
  'completed',
  'note',
  'appointmentBooked',
  'appointmentCancelled',
  'reply',
  'withdrawn',
  'replaced',
  'enteredInErs',
] as const;
export type EventName = (typeof EVENTS)[number];

export interface TimelineEvent {
  at: string;
  event: EventName;
  title: string;
  /** The reason, outcome or note, in its writer's words. */
  text: string | null;
  appointment?: { appointmentID: string; start: string; end: string };
  reply?: { replyID: string; contentType: string; size: number };
}

export const EVENT_OF_STAGE: Record<Stage, EventName> = {
  requested: 'submitted',
  received: 'received',
  accepted: 'accepted',
  'in-progress': 'inProgress',
  rejected: 'rejected',
  completed: 'completed',
  cancelled: 'withdrawn',
};

/** A withdrawal is told from the revocation, which is there even when the referral had been rejected first. */
const ofSteps = ({ steps, referral }: Dossier): TimelineEvent[] =>
  steps.flatMap(({ stage, at, words: text }, index): TimelineEvent | [] => {
    if (stage === 'cancelled') return [];
    if (stage === steps[index - 1]?.stage)
      return text ? { at, event: 'note', title: 'Note from the service', text } : [];
    const title = index === 0 ? `Sent to ${referral.ending.service.name}` : STAGES[stage].label;
    return { at, event: EVENT_OF_STAGE[stage], title, text };
  });

/** The steps at which a UBRN was recorded or corrected. */
export const ubrnSteps = (steps: Step[]): Step[] =>
  steps.filter(({ ubrn }, index) => ubrn !== (steps[index - 1]?.ubrn ?? null));

const ofUbrns = ({ steps }: Dossier): TimelineEvent[] =>
  ubrnSteps(steps).map(({ at, ubrn }, index) => ({
    at,
    event: 'enteredInErs',
    title: index === 0 ? 'Entered in e-RS' : 'e-RS booking reference corrected',
    text: `UBRN ${formatUbrn(ubrn ?? '')}`,
  }));

const ofAppointments = ({ appointments }: Dossier): TimelineEvent[] =>
  appointments.flatMap(({ id, startsAt, endsAt, bookedAt, words, cancellation }) => {
    const appointment = { appointmentID: id, start: startsAt, end: endsAt };
    const when = formatInstant(startsAt);
    const events: TimelineEvent[] = [
      { at: bookedAt, event: 'appointmentBooked', title: `Appointment booked for ${when}`, text: words, appointment },
    ];
    if (cancellation) {
      const title = `Appointment on ${when} cancelled`;
      events.push({ at: cancellation.at, event: 'appointmentCancelled', title, text: cancellation.words, appointment });
    }
    return events;
  });

const ofReplies = ({ replies }: Dossier): TimelineEvent[] =>
  replies.map(({ id, at, words, mediaType, size }) => ({
    at,
    event: 'reply',
    title: 'Letter from the service',
    text: words,
    reply: { replyID: id, contentType: mediaType, size },
  }));

function ofRevocation({ progress: { revocation, standingAt: at } }: Dossier): TimelineEvent[] {
  if (!revocation) return [];
  return 'reason' in revocation
    ? [{ at, event: 'withdrawn', title: STAGES.cancelled.label, text: revocation.reason }]
    : [{ at, event: 'replaced', title: 'Replaced by a new referral', text: null }];
}

/** All that has happened since submission, oldest first. The page and the PMS both show this. */
export const timelineOf = (dossier: Dossier): TimelineEvent[] =>
  [ofSteps, ofUbrns, ofAppointments, ofReplies, ofRevocation]
    .flatMap((events) => events(dossier))
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
