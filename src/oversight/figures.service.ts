import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { authorizeOversight } from '../access/access-policy';
import type { Principal } from '../access/principal';
import { UK } from '../clinical/calendar';
import { type RejectionReason, URGENCIES, type Urgency, urgencyOfRank, urgencyRank } from '../clinical/code-lists';
import { Service } from '../directory/service.entity';
import { Database } from '../platform/database/database';
import { query } from '../platform/database/statements';
import type { StepDetail } from '../progress/step-detail';
import { allOf, type Condition } from '../worklists/search-term';
import { type Counted, type Grouping, Tally } from './figures';
// Reading in batches lets other requests run between them.
const BATCH = 500;

export interface FiguresQuery {
  /** The first and last days of sending, in UK time. */
  from: string;
  to: string;
  by: Grouping;
  service: string | null;
  practice: string | null;
  urgency: Urgency | null;
}

export interface Figures {
  all: Tally;
  groups: [name: string, tally: Tally][];
}

interface Row extends Record<'id' | 'sent' | 'service' | 'practice' | 'stage', string> {
  rank: number;
  received: string | null;
  triaged: string | null;
  booked: string | null;
  letter: string | null;
  rejection: string | null;
}

const SELECT = `SELECT p.referral_id AS id, p.released_at AS sent, p.service_id AS service, r.practice_ods_code AS practice,
  p.stage, p.urgency_rank AS rank, p.received_at AS received,
  (SELECT min(at) FROM steps WHERE referral_id = p.referral_id AND stage IN ('accepted', 'rejected')) AS triaged,
  (SELECT min(booked_at) FROM appointments WHERE referral_id = p.referral_id) AS booked,
  (SELECT min(at) FROM replies WHERE referral_id = p.referral_id) AS letter,
  (SELECT detail FROM steps WHERE referral_id = p.referral_id AND stage = 'rejected' ORDER BY number LIMIT 1) AS rejection
  FROM progress p JOIN referrals r ON r.id = p.referral_id`;

function rejectionIn({ stage, rejection }: Row): RejectionReason | null {
  if (stage !== 'rejected') return null;
  const detail = rejection === null ? null : (JSON.parse(rejection) as StepDetail | null);
  return detail?.kind === 'rejection' ? detail.reason : 'other';
}

function countedOf(row: Row, month: string, serviceNames: Map<string, string>): Counted {
  const hoursTo = (instant: string | null): number | null =>
    instant === null ? null : Math.max(0, Date.parse(instant) - Date.parse(row.sent)) / 3_600_000;
  return {
    month,
    service: serviceNames.get(row.service) ?? row.service,
    practice: row.practice,
    urgency: URGENCIES[urgencyOfRank(row.rank)].label,
    receipt: hoursTo(row.received),
    triage: hoursTo(row.triaged),
    booking: hoursTo(row.booked),
    rejection: rejectionIn(row),
    hasReply: row.stage === 'completed' || row.stage === 'rejected' || row.letter !== null,
  };
}

/** Works out the region's figures. They are about groups of referrals, and show none. */
@Injectable()
export class FiguresService {
  constructor(private readonly database: Database) {}

  async of(principal: Principal, asked: FiguresQuery): Promise<Figures> {
    authorizeOversight(principal);
    const serviceNames = new Map((await this.database.read.find(Service)).map(({ id, name }) => [id, name]));
    const [all, groups] = [new Tally(), new Map<string, Tally>()];

    const end = DateTime.fromISO(asked.to, UK).plus({ days: 1 });
    for (
      let start = DateTime.fromISO(asked.from, UK);
      start < end;
      start = start.startOf('month').plus({ months: 1 })
    ) {
      const month = start.toFormat('yyyy-MM');
      for await (const row of this.sentBetween(
        start,
        DateTime.min(end, start.startOf('month').plus({ months: 1 })),
        asked,
      )) {
        const referral = countedOf(row, month, serviceNames);
        const group = groups.get(referral[asked.by]) ?? new Tally();
        groups.set(referral[asked.by], group);
        for (const tally of [all, group]) tally.add(referral);
      }
    }
    return { all, groups: asked.by === 'month' ? [...groups] : [...groups].sort(([, a], [, b]) => b.sent - a.sent) };
  }

  private async *sentBetween(
    start: DateTime,
    end: DateTime,
    { service, practice, urgency }: FiguresQuery,
  ): AsyncGenerator<Row> {
    const conditions: Condition[] = [['p.released_at < ?', end.toJSDate().toISOString()]];
    if (service) conditions.push(['p.service_id = ?', service]);
    if (practice) conditions.push(['r.practice_ods_code = ?', practice]);
    if (urgency) conditions.push(['p.urgency_rank = ?', urgencyRank(urgency)]);
    const [where, ...values] = allOf(...conditions);
    const sql = `${SELECT} WHERE ${where} AND (p.released_at, p.referral_id) > (?, ?) ORDER BY p.released_at, p.referral_id LIMIT ${BATCH}`;

    for (let after: Pick<Row, 'sent' | 'id'> | undefined = { sent: start.toJSDate().toISOString(), id: '' }; after;) {
      const rows: Row[] = await query<Row>(this.database.read, sql, ...values, after.sent, after.id);
      yield* rows;
      after = rows[BATCH - 1];
      await setImmediate();
    }
  }
}
