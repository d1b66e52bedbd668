import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { In, LessThan } from 'typeorm';
import { authorizeOversight, may } from '../access/access-policy';
import type { Principal } from '../access/principal';
import { AuditService } from '../audit/audit.service';
import { isEmergency, type Urgency, urgencyOfRank } from '../clinical/code-lists';
import type { WaitKind } from '../clinical/wait-kinds';
import type { StoredAlert } from '../delivery/mail/recipients';
import { REGION_CODE } from '../directory/mailbox.entity';
import { mailboxOf } from '../directory/mailbox.service';
import { Organisation } from '../directory/register.entity';
import { Service } from '../directory/service.entity';
import { Wait } from '../follow-up/wait.entity';
import { Database } from '../platform/database/database';
import { query } from '../platform/database/statements';
import { Referral } from '../referrals/referral.entity';

const PAGE_SIZE = 50;
const [MAIL_DAYS, MAIL_LATE_MINUTES] = [14, 15];

/** Whom to telephone. A practice's name comes from the register, because the one on a referral is free text. */
export interface Contact {
  name: string;
  telephone: string | null;
}

export interface StuckReferral {
  wait: Wait;
  reference: string;
  practice: Contact;
  service: Contact | null;
}

export interface UnsentMail {
  reference: string;
  createdAt: string;
  urgency: Urgency;
  odsCode: string;
  what: string;
  why: string;
  telephone: string | null;
}

/** Keeps only the number, since the box may hold any text. */
const numberIn = (typed: string | null): string | null => /[+(]?\d[\d ()-]{8,18}\d/.exec(typed ?? '')?.[0] ?? null;

const MAIL_KINDS: Record<string, string> = { gpCopy: 'The GP’s copy', gpWithdrawal: 'The GP’s notice of a withdrawal' };

/** What the region needs to chase. It holds nothing about a patient, and nobody's free text. */
@Injectable()
export class StuckReferralsService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditService,
  ) {}

  /** The overdue waits, with the backlog last and otherwise the most urgent first. Pages count from 1. */
  async list(
    principal: Principal,
    page: number,
  ): Promise<{ stuck: StuckReferral[]; total: number; backlog: number; hasMore: boolean }> {
    authorizeOversight(principal);
    const [{ read }, where] = [this.database, { dueAt: LessThan(new Date().toISOString()) }];
    const order = { isBacklog: 'ASC', urgencyRank: 'DESC', dueAt: 'ASC', referralId: 'ASC', kind: 'ASC' } as const;
    const waits = await read.find(Wait, { where, order, skip: (page - 1) * PAGE_SIZE, take: PAGE_SIZE });
    const total = await read.countBy(Wait, where);
    return {
      stuck: await this.describe(principal, waits),
      total,
      backlog: await read.countBy(Wait, { ...where, isBacklog: true }),
      hasMore: total > page * PAGE_SIZE,
    };
  }

  async find(principal: Principal, referralId: string, kind: WaitKind): Promise<StuckReferral | null> {
    authorizeOversight(principal);
    return (await this.describe(principal, await this.database.read.findBy(Wait, { referralId, kind })))[0] ?? null;
  }

  /** The recent mail that was refused, capped, had nowhere to go or is long in going, with the most urgent first. */
  async unsentMail(
    principal: Principal,
    page: number,
  ): Promise<{ mail: UnsentMail[]; hasMore: boolean; days: number }> {
    authorizeOversight(principal);
    const { read } = this.database;
    const rows = await query<{
      id: string;
      createdAt: string;
      rank: number;
      receiver: string;
      event: string;
      body: string | null;
      result: string | null;
    }>(
      read,
      `SELECT referral_id AS id, created_at AS "createdAt", urgency_rank AS rank, receiver, event, body,
 CASE WHEN state = 'waiting' THEN 'Still being tried. ' || coalesce(result, '') ELSE result END AS result
       FROM deliveries d LEFT JOIN attempts ON delivery_id = d.id AND number = attempt_count
       WHERE channel = 'mail' AND (state = 'failed' OR (state = 'waiting' AND created_at < ?)) AND created_at > ?
       ORDER BY urgency_rank DESC, created_at DESC, d.id LIMIT ${PAGE_SIZE + 1} OFFSET ?`,
      DateTime.utc().minus({ minutes: MAIL_LATE_MINUTES }).toISO(),
      DateTime.utc().minus({ days: MAIL_DAYS }).toISO(),
      (page - 1) * PAGE_SIZE,
    );
    const referrals = await this.referralsFor(
      principal,
      'unsent mail',
      rows.slice(0, PAGE_SIZE).map(({ id }) => id),
    );

    const mail = rows.slice(0, PAGE_SIZE).flatMap(({ id, createdAt, rank, receiver, event, body, result }) => {
      const referral = referrals.get(id);
      if (!referral) return [];
      const { reference, details, ending } = referral;
      const alert = body === null ? null : (JSON.parse(body) as StoredAlert);
      const telephone =
        alert?.party === 'provider' && ending && 'service' in ending
          ? (ending.service?.telephone ?? null)
          : numberIn(details.referrer.practice.telephone);
      const odsCode = receiver.split(' ')[1] ?? '';
      return {
        reference,
        createdAt,
        urgency: urgencyOfRank(rank),
        odsCode,
        what: alert?.what ?? MAIL_KINDS[event] ?? event,
        why: result ?? '',
        telephone: alert?.party === 'region' ? null : telephone,
      };
    });
    return { mail, hasMore: rows.length > PAGE_SIZE, days: MAIL_DAYS };
  }

  async hasRegionMailbox(): Promise<boolean> {
    return (await mailboxOf(this.database.read, REGION_CODE)) !== null;
  }

  private async describe(principal: Principal, waits: Wait[]): Promise<StuckReferral[]> {
    const { read } = this.database;
    const referrals = await this.referralsFor(
      principal,
      'stuck',
      waits.map(({ referralId }) => referralId),
    );
    const services = await read.findBy(Service, { id: In(waits.flatMap(({ serviceId }) => serviceId ?? [])) });
    const practices = await read.findBy(Organisation, {
      code: In(waits.map(({ practiceOdsCode }) => practiceOdsCode)),
    });

    return waits.flatMap((wait) => {
      const [referral, service] = [referrals.get(wait.referralId), services.find(({ id }) => id === wait.serviceId)];
      if (!referral) return [];
      const registered = practices.find(({ code }) => code === wait.practiceOdsCode);
      const emergencyLine = isEmergency(urgencyOfRank(wait.urgencyRank)) ? service?.emergencyTelephone : null;
      return {
        wait,
        reference: referral.reference,
        practice: {
          name: `${registered?.name ?? 'Practice'} (${wait.practiceOdsCode})`,
          telephone: numberIn(referral.details.referrer.practice.telephone),
        },
        service: service ? { name: service.name, telephone: emergencyLine ?? service.telephone } : null,
      };
    });
  }

  private async referralsFor(principal: Principal, list: string, ids: string[]): Promise<Map<string, Referral>> {
    const referrals = (await this.database.read.findBy(Referral, { id: In(ids) })).filter((each) =>
      may(principal, 'oversee', each),
    );
    await this.audit.listed(principal.actor, list, referrals);
    return new Map(referrals.map((referral) => [referral.id, referral]));
  }
}
