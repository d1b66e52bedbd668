import { codesOf, type RejectionReason } from '../clinical/code-lists';

/** Adds up sent referrals into the region's figures. */

/** One sent referral. The three times are in hours from sending, and are null if that has not happened. */
export interface Counted {
  month: string;
  service: string;
  practice: string;
  urgency: string;
  receipt: number | null;
  triage: number | null;
  booking: number | null;
  rejection: RejectionReason | null;
  hasReply: boolean;
}

export const GROUPINGS = {
  month: { label: 'Month' },
  service: { label: 'Service' },
  practice: { label: 'Practice' },
  urgency: { label: 'Urgency' },
} as const;

export const TIMES = {
  receipt: { label: 'Receipt' },
  triage: { label: 'Triage' },
  booking: { label: 'Booking' },
} as const;

export type Grouping = keyof typeof GROUPINGS;
export type TimeName = keyof typeof TIMES;

export interface Spread {
  count: number;
  median: number | null;
  p90: number | null;
}

/** Uses the nearest rank, so each figure is a time that some referral really took. */
function spreadOf(hours: number[]): Spread {
  const sorted = Float64Array.from(hours).sort();
  const at = (share: number): number | null => sorted[Math.ceil(sorted.length * share) - 1] ?? null;
  return { count: sorted.length, median: at(0.5), p90: at(0.9) };
}

/** The running totals of one group. */
export class Tally {
  sent = 0;
  replied = 0;
  readonly rejections: Partial<Record<RejectionReason, number>> = {};
  private readonly hours: Record<TimeName, number[]> = { receipt: [], triage: [], booking: [] };

  add(referral: Counted): void {
    this.sent++;
    if (referral.hasReply) this.replied++;
    if (referral.rejection) this.rejections[referral.rejection] = (this.rejections[referral.rejection] ?? 0) + 1;
    for (const name of codesOf(TIMES)) if (referral[name] !== null) this.hours[name].push(referral[name]);
  }

  spread(name: TimeName): Spread {
    return spreadOf(this.hours[name]);
  }
}
