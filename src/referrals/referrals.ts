import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { Client } from '../access/client.entity';
import { ReferralLinks } from '../access/referral-links';
import { Database } from '../database/database';
import { isUniqueViolation } from '../database/failures';
import type { Problem } from '../reading/place';
import type { ReferralDetails } from './details/referral-details.dto';
import { Receipt } from './receipt.entity';
import { lookUpColumns, Referral, type Status } from './referral.entity';
import { IdempotencyKeyReused } from './refusals';

export interface Arrival {
  details: ReferralDetails;
  warnings: Problem[];
  receipt: Omit<Receipt, 'referralId' | 'clientId'>;
}

export interface Received {
  referral: Referral;
  link: string;
}

/** Takes referrals in and finds them. The owner is part of each query, so another's referral cannot come back. */
@Injectable()
export class Referrals {
  constructor(
    private readonly database: Database,
    private readonly links: ReferralLinks,
  ) {}

  async receive(client: Client, arrival: Arrival): Promise<Received> {
    const receive = (): Promise<Received> =>
      this.database.write(async (transaction) => {
        const referral =
          (await findEarlier(transaction, client, arrival)) ?? (await store(transaction, client, arrival));
        // Only a link's hash is kept, so a retry gets a link of its own. The earlier one still works.
        return { referral, link: await this.links.issue(referral.id, transaction) };
      });

    try {
      return await receive();
    } catch (error) {
      // A request with the same idempotency key won a race, and will be found this time.
      if (isUniqueViolation(error)) return receive();
      throw error;
    }
  }

  sentBy(client: Client, id: string): Promise<Referral | null> {
    return this.database.read.findOneBy(Referral, { id, clientId: client.id });
  }

  async statusFor(client: Client, id: string): Promise<Status | null> {
    const where = { id, clientId: client.id };
    return (await this.database.read.findOne(Referral, { select: { id: true, status: true }, where }))?.status ?? null;
  }

  /** For a caller who has shown a right to this very referral, as a browser does with its cookie. */
  get(id: string): Promise<Referral> {
    return this.database.read.findOneByOrFail(Referral, { id });
  }
}

async function findEarlier(transaction: EntityManager, client: Client, { receipt }: Arrival): Promise<Referral | null> {
  if (receipt.idempotencyKey === null) return null;
  const earlier = await transaction.findOne(Receipt, {
    select: { referralId: true, fingerprint: true },
    where: { clientId: client.id, idempotencyKey: receipt.idempotencyKey },
  });
  if (!earlier) return null;
  if (earlier.fingerprint !== receipt.fingerprint) throw new IdempotencyKeyReused();
  return transaction.findOneByOrFail(Referral, { id: earlier.referralId });
}

async function store(
  transaction: EntityManager,
  client: Client,
  { details, warnings, receipt }: Arrival,
): Promise<Referral> {
  const now = new Date().toISOString();
  const referral: Referral = {
    id: randomUUID(),
    clientId: client.id,
    status: 'incomplete',
    version: 1,
    providerOdsCode: null,
    replacesId: null,
    rejectedBy: [],
    overdueAt: null,
    ...lookUpColumns(details),
    createdAt: now,
    updatedAt: now,
    ending: null,
    warnings,
    details,
  };
  await transaction.insert(Referral, referral);
  await transaction.insert(Receipt, { ...receipt, referralId: referral.id, clientId: client.id });
  return referral;
}
