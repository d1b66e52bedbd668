import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { Client } from '../access/client.entity';
import type { ClientPrincipal } from '../access/principal';
import { ReferralLinkService } from '../access/referral-link.service';
import { newTrail } from '../audit/audit-trail';
import { Database } from '../platform/database/database';
import { isUniqueViolation } from '../platform/database/failures';
import { newRow, query } from '../platform/database/statements';
import type { Problem } from '../platform/parsing/parse-context';
import type { ReferralDetails } from './details/referral-details.dto';
import { IntakeRequest } from './intake-request.entity';
import { newReferralId } from './referral-id';
import { indexedColumns, Referral, type Status } from './referral.entity';
import { IdempotencyKeyReused } from './referral.errors';

export interface NewReferral {
  details: ReferralDetails;
  warnings: Problem[];
  request: Omit<IntakeRequest, 'referralId' | 'clientId'>;
}

export interface CreatedReferral {
  referral: Referral;
  link: string;
}

/** Takes referrals in and finds them. The owner is part of each query, so another's referral cannot come back. */
@Injectable()
export class ReferralService {
  constructor(
    private readonly database: Database,
    private readonly links: ReferralLinkService,
  ) {}

  async receive(client: ClientPrincipal, arrival: NewReferral): Promise<CreatedReferral> {
    try {
      return await this.store(client, arrival);
    } catch (error) {
      const referral = isUniqueViolation(error) ? await findEarlier(this.database.read, client, arrival) : null;
      if (!referral) throw error;
      // Only a link's hash is kept, so a retry gets a link of its own. The earlier one still works.
      return { referral, link: await this.links.issueAnother(referral.id, client.actor) };
    }
  }

  private async store(client: ClientPrincipal, arrival: NewReferral): Promise<CreatedReferral> {
    const referral = newReferral(client, arrival);
    const { url, row } = this.links.make(referral.id);
    await this.database.insert([
      newRow(Referral, referral),
      newRow(IntakeRequest, { referralId: referral.id, clientId: client.id, ...arrival.request }),
      row,
      ...newTrail(client.actor, { trailId: referral.id, action: 'created' }),
    ]);
    return { referral, link: url };
  }

  sentBy(client: Client, id: string): Promise<Referral | null> {
    return this.database.read.findOneBy(Referral, { id, clientId: client.id });
  }

  async statusFor(client: Client, id: string): Promise<Status | null> {
    const sql = 'SELECT status FROM referrals WHERE id = ? AND client_id = ?';
    return (await query<{ status: Status }>(this.database.read, sql, id, client.id))[0]?.status ?? null;
  }

  async count(status: Status): Promise<number> {
    const sql = 'SELECT count(*) AS count FROM referrals WHERE status = ?';
    return Number((await query<{ count: number | string }>(this.database.read, sql, status))[0]?.count);
  }

  /** For a caller who has shown a right to this very referral, as a browser does with its cookie. */
  get(id: string): Promise<Referral> {
    return this.database.read.findOneByOrFail(Referral, { id });
  }
}

async function findEarlier(
  manager: EntityManager,
  client: Client,
  { request: receipt, details }: NewReferral,
): Promise<Referral | null> {
  if (receipt.idempotencyKey === null) return null;
  const [earlier] = await query<{ referral_id: string; fingerprint: string }>(
    manager,
    'SELECT referral_id, fingerprint FROM receipts WHERE client_id = ? AND idempotency_key = ?',
    client.id,
    receipt.idempotencyKey,
  );
  if (!earlier) return null;
  if (earlier.fingerprint !== receipt.fingerprint) throw new IdempotencyKeyReused();
  const referral = await manager.findOneByOrFail(Referral, { id: earlier.referral_id });
  // The operator has moved it, and a retry must not give the old practice a new link.
  if (referral.practiceOdsCode !== details.referrer.practice.ODSCode) throw new IdempotencyKeyReused();
  return referral;
}

function newReferral(client: Client, { details, warnings }: NewReferral): Referral {
  const now = new Date().toISOString();
  return {
    id: newReferralId(),
    clientId: client.id,
    status: 'incomplete',
    version: 1,
    providerOdsCode: null,
    replacesId: null,
    rejectedBy: [],
    overdueAt: null,
    practiceOdsCode: details.referrer.practice.ODSCode,
    ...indexedColumns(details),
    createdAt: now,
    updatedAt: now,
    ending: null,
    warnings,
    details,
  };
}
