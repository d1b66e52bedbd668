import { createHmac, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { LessThan, MoreThan } from 'typeorm';
import { appendToTrails } from '../audit/audit-trail';
import { type Actor, browserWith } from '../events/actor';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import { BrowserSession } from './link.entity';
import { hashOf, newToken } from './tokens';

const csrfTokenFrom = (tokenHash: string): string => createHmac('sha256', tokenHash).update('csrf').digest('base64url');

export const csrfTokenOf = (sessionToken: string): string => csrfTokenFrom(hashOf(sessionToken));

// Long enough for a computer that was put to sleep overnight.
const recently = (): string => DateTime.utc().minus({ days: 1 }).toISO();

/** One browser's right to one referral, for as long as it keeps being used. */
@Injectable()
export class BrowserSessionService {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Gives the token for the browser's cookie. */
  async start(referralId: string, actor: Actor): Promise<string> {
    const token = newToken();
    await this.database.write(async (transaction) => {
      await transaction.delete(BrowserSession, { expiresAt: LessThan(recently()) });
      await transaction.insert(BrowserSession, { tokenHash: hashOf(token), referralId, expiresAt: this.idleAt() });
      const { credential: as } = browserWith('session', hashOf(token), '');
      await appendToTrails(transaction, actor, { trailId: referralId, action: 'opened', detail: { as } });
    });
    return token;
  }

  /** Whether the session is live. If it is, its idle time starts again. */
  async admits(token: string, referralId: string): Promise<boolean> {
    const live = { tokenHash: hashOf(token), referralId, expiresAt: MoreThan(DateTime.utc().toISO()) };
    if (!(await this.database.read.existsBy(BrowserSession, live))) return false;
    await this.database.write((transaction) => transaction.update(BrowserSession, live, { expiresAt: this.idleAt() }));
    return true;
  }

  /** Whether the session is live, or ended within the last day. That gives no right to see anything. */
  isRecent(token: string, referralId: string): Promise<boolean> {
    return this.database.read.existsBy(BrowserSession, {
      tokenHash: hashOf(token),
      referralId,
      expiresAt: MoreThan(recently()),
    });
  }

  /**
   * Whether a CSRF token belongs to any of the referral's recent sessions. Opening its link in a second tab replaces the
   * cookie, and the first tab's form must still be taken.
   */
  async issued(csrfToken: string, referralId: string): Promise<boolean> {
    const recent = await this.database.read.findBy(BrowserSession, {
      referralId,
      expiresAt: MoreThan(recently()),
    });
    const sent = Buffer.from(csrfToken);
    return recent
      .map(({ tokenHash }) => Buffer.from(csrfTokenFrom(tokenHash)))
      .some((expected) => sent.length === expected.length && timingSafeEqual(sent, expected));
  }

  private idleAt(): string {
    return DateTime.utc().plus({ minutes: this.settings.links.idleMinutes }).toISO();
  }
}
