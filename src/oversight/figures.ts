import type { RejectionReason } from '../clinical/code-lists';

/** Adds up sent referrals into the region's figures. */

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

const TENTHS_IN_AN_HOUR = 10;

/** Counts times by the tenth of an hour, which is as finely as they are shown, so that none need be kept or sorted. */
class Histogram {
  private total = 0;
  private readonly counts = new Map<number, number>();

  add(seconds: number): void {
    const tenths = Math.round((Math.max(0, seconds) * TENTHS_IN_AN_HOUR) / 3600);
    this.counts.set(tenths, (this.counts.get(tenths) ?? 0) + 1);
    this.total++;
  }

  /** Uses the nearest rank, so each figure is a time that some referral really took. */
  spread(): Spread {
    const sorted = Int32Array.from(this.counts.keys()).sort();
    const at = (share: number): number | null => {
      let left = Math.ceil(this.total * share);
      const tenths = sorted.find((each) => (left -= this.counts.get(each) ?? 0) <= 0);
      return tenths === undefined ? null : tenths / TENTHS_IN_AN_HOUR;
    };
    return { count: this.total, median: at(0.5), p90: at(0.9) };
  }
}

/** The running totals of one group. */
export class Tally {
  sent = 0;
  replied = 0;
  readonly rejections: Partial<Record<RejectionReason, number>> = {};
  readonly times: Record<TimeName, Histogram> = {
    receipt: new Histogram(),
    triage: new Histogram(),
    booking: new Histogram(),
  };
}
