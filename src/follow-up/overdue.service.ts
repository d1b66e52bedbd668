import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { SYSTEM } from '../access/principal';
import { codesOf, isEmergency, URGENCIES, type Urgency, urgencyRank } from '../clinical/code-lists';
import { EventRecorder } from '../events/event-recorder';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import { nextCommitTime } from '../progress/commit-clock';
import { Progress } from '../progress/progress.entity';
import { Referral } from '../referrals/referral.entity';

/**
 * The two waits that can become overdue. Each `while` must match the condition of a partial index exactly, so that the
 * index is used.
 */
const WAITS = {
  completion: { table: 'referrals', id: 'id', since: 'created_at', while: `status = 'incomplete'` },
  receipt: {
    table: 'progress',
    id: 'referral_id',
    since: 'released_at',
    while: `received_at IS NULL AND standing = 'active'`,
  },
};
export type Wait = keyof typeof WAITS;

const EVERY_WAIT = Object.keys(WAITS) as Wait[];
const RAISE_BATCH_SIZE = 100;

export interface OverdueReferral {
  referralId: string;
  awaiting: Wait;
  /** An urgency that is not stated counts as routine. */
  urgency: Urgency;
  since: string;
}

/** Finds the referrals that are stuck: never finished by the referrer, or never received by the service. */
@Injectable()
export class OverdueService {
  constructor(
    private readonly database: Database,
    private readonly events: EventRecorder,
    private readonly settings: Settings,
  ) {}

  /** Lists the overdue referrals, most urgent first and then oldest first. */
  async list(): Promise<OverdueReferral[]> {
    return (await this.findOverdue('')).sort(
      (a, b) => urgencyRank(b.urgency) - urgencyRank(a.urgency) || Date.parse(a.since) - Date.parse(b.since),
    );
  }

  async counts(): Promise<(Pick<OverdueReferral, 'awaiting' | 'urgency'> & { count: number })[]> {
    const counts = [];
    for (const { awaiting, urgency, from } of this.overdueQueries()) {
      const [row] = await this.database.read.query<{ count: number | string }[]>(`SELECT count(*) AS count ${from}`);
      counts.push({ awaiting, urgency, count: Number(row?.count) });
    }
    return counts;
  }

  /**
   * Records an event for each referral that has newly become overdue, and returns them. Each is raised only once, even
   * with several instances.
   */
  async raise(): Promise<OverdueReferral[]> {
    const raised: OverdueReferral[] = [];
    for (const overdue of await this.findOverdue(`AND overdue_at IS NULL LIMIT ${RAISE_BATCH_SIZE}`)) {
      const { referralId, awaiting } = overdue;
      const wasRaised = await this.events.write(SYSTEM, async ({ transaction, record }) => {
        const overdueAt = awaiting === 'receipt' ? await nextCommitTime(transaction) : new Date().toISOString();
        const { affected } = await (awaiting === 'receipt'
          ? transaction.update(
              Progress,
              { referralId, overdueAt: IsNull(), receivedAt: IsNull(), standing: 'active' },
              { overdueAt },
            )
          : transaction.update(Referral, { id: referralId, overdueAt: IsNull(), status: 'incomplete' }, { overdueAt }));
        if (affected === 1) await record({ type: 'overdue', referralId, at: overdueAt });
        return affected === 1;
      });
      if (wasRaised) raised.push(overdue);
    }
    return raised;
  }

  private async findOverdue(sqlSuffix: string): Promise<OverdueReferral[]> {
    let found: OverdueReferral[] = [];
    for (const { awaiting, urgency, from } of this.overdueQueries()) {
      const { id, since } = WAITS[awaiting];
      const rows = await this.database.read.query<{ id: string; since: string }[]>(
        `SELECT ${id} AS id, ${since} AS since ${from} ${sqlSuffix}`,
      );
      found = found.concat(rows.map((row) => ({ referralId: row.id, awaiting, urgency, since: row.since })));
    }
    return found;
  }

  /**
   * Builds the FROM and WHERE clauses for each urgency and wait, most urgent first. No caller's input goes into this
   * SQL.
   */
  private overdueQueries(): { awaiting: Wait; urgency: Urgency; from: string }[] {
    const { emergency, urgent, routine } = this.settings.overdueMinutes;
    return codesOf(URGENCIES)
      .reverse()
      .flatMap((urgency) => {
        const minutes = isEmergency(urgency) ? emergency : urgency === 'urgent' ? urgent : routine;
        const cutOff = new Date(Date.now() - minutes * 60_000).toISOString();
        return EVERY_WAIT.map((awaiting) => {
          const wait = WAITS[awaiting];
          const from = `FROM ${wait.table} WHERE ${wait.while} AND urgency_rank = ${urgencyRank(urgency)} AND ${wait.since} < '${cutOff}'`;
          return { awaiting, urgency, from };
        });
      });
  }
}
