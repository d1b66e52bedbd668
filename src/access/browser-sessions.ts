import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { LessThan, MoreThan } from 'typeorm';
import { Settings } from '../config/settings';
import { Database } from '../database/database';
import { BrowserSession } from './link.entity';
import { hashOf, newToken } from './tokens';

/** One browser's right to one referral, for as long as it keeps being used. */
@Injectable()
export class BrowserSessions {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Gives the token for the browser's cookie. */
  async start(referralId: string): Promise<string> {
    const token = newToken();
    await this.database.write(async (transaction) => {
      await transaction.delete(BrowserSession, { expiresAt: LessThan(DateTime.utc().toISO()) });
      await transaction.insert(BrowserSession, { tokenHash: hashOf(token), referralId, expiresAt: this.idleAt() });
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

  private idleAt(): string {
    return DateTime.utc().plus({ minutes: this.settings.links.idleMinutes }).toISO();
  }
}
