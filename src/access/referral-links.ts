import { Injectable } from '@nestjs/common';
import { DateTime, type DurationLike } from 'luxon';
import { type EntityManager, LessThan, MoreThan } from 'typeorm';
import { Database } from '../database/database';
import { BrowserSession, ReferralLink } from './link.entity';
import { hashOf, newToken } from './tokens';

// A link stays in a browser's history, so it must not open a patient's record for ever.
const LINK_LIFE: DurationLike = { days: 30 };
// A working day. Opening the link again starts another.
const SESSION_LIFE: DurationLike = { hours: 12 };

export const linkPath = (token: string): string => `/open/${token}`;

/** How a browser comes to see one referral: a link's token is exchanged for a session's. */
@Injectable()
export class ReferralLinks {
  constructor(private readonly database: Database) {}

  async issue(transaction: EntityManager, referralId: string): Promise<string> {
    const token = newToken();
    await transaction.insert(ReferralLink, { tokenHash: hashOf(token), referralId, createdAt: DateTime.utc().toISO() });
    return token;
  }

  /** Starts a session, or gives null for a link that is unknown or has expired. */
  async open(linkToken: string): Promise<{ referralId: string; sessionToken: string } | null> {
    const now = DateTime.utc();
    const link = await this.database.read.findOneBy(ReferralLink, {
      tokenHash: hashOf(linkToken),
      createdAt: MoreThan(now.minus(LINK_LIFE).toISO()),
    });
    if (!link) return null;

    const { referralId } = link;
    const sessionToken = newToken();
    await this.database.write(async (transaction) => {
      await transaction.delete(BrowserSession, { expiresAt: LessThan(now.toISO()) });
      const expiresAt = now.plus(SESSION_LIFE).toISO();
      await transaction.insert(BrowserSession, { tokenHash: hashOf(sessionToken), referralId, expiresAt });
    });
    return { referralId, sessionToken };
  }

  admits(sessionToken: string, referralId: string): Promise<boolean> {
    const expiresAt = MoreThan(DateTime.utc().toISO());
    return this.database.read.existsBy(BrowserSession, { tokenHash: hashOf(sessionToken), referralId, expiresAt });
  }
}
