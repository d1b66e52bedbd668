import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { type EntityManager, LessThan, MoreThan } from 'typeorm';
import { Settings } from '../config/settings';
import { Database } from '../database/database';
import { ReferralLink } from './link.entity';
import { hashOf, newToken } from './tokens';

export const MAX_WRONG_TRIES = 5;

export const linkPath = (token: string): string => `/open/${token}`;

export interface FoundLink {
  tokenHash: string;
  referralId: string;
  /** A link stays in a browser's history, so once it is no longer fresh its holder must show who they are. */
  state: 'fresh' | 'guarded' | 'locked';
}

/** The `referralURL`s that we hand out. */
@Injectable()
export class ReferralLinks {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Makes a link and gives its URL. Only a hash of its token is kept. */
  async issue(referralId: string, transaction?: EntityManager): Promise<string> {
    if (!transaction) return this.database.write((own) => this.issue(referralId, own));
    const token = newToken();
    const createdAt = DateTime.utc().toISO();
    await transaction.insert(ReferralLink, { tokenHash: hashOf(token), referralId, createdAt, wrongTries: 0 });
    return this.settings.publicUrl + linkPath(token);
  }

  /** Gives null for a link that is unknown or has expired. */
  async find(token: string): Promise<FoundLink | null> {
    const { days, directMinutes: minutes } = this.settings.links;
    const now = DateTime.utc();
    const link = await this.database.read.findOneBy(ReferralLink, {
      tokenHash: hashOf(token),
      createdAt: MoreThan(now.minus({ days }).toISO()),
    });
    if (!link) return null;
    const unlocked = link.createdAt > now.minus({ minutes }).toISO() ? 'fresh' : 'guarded';
    const { tokenHash, referralId, wrongTries } = link;
    return { tokenHash, referralId, state: wrongTries >= MAX_WRONG_TRIES ? 'locked' : unlocked };
  }

  /** Counts a try, and gives how many remain: none if the link is locked. Tries sent at once are counted in turn. */
  recordTry({ tokenHash }: FoundLink, wasRight: boolean): Promise<number> {
    return this.database.write(async (transaction) => {
      const unlocked = { tokenHash, wrongTries: LessThan(MAX_WRONG_TRIES) };
      await transaction.update(ReferralLink, unlocked, { wrongTries: wasRight ? 0 : () => 'wrong_tries + 1' });
      return MAX_WRONG_TRIES - (await transaction.findOneByOrFail(ReferralLink, { tokenHash })).wrongTries;
    });
  }
}
