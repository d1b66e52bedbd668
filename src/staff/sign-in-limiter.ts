import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { type EntityManager, LessThan } from 'typeorm';
import { networkOf, TooManyRequests } from '../access/rate-limiter';
import { hashToken } from '../access/tokens';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import { query } from '../platform/database/statements';
import { SignInAttempts } from './staff-session.entity';

const WINDOW_MINUTES = 15;
const MAX_FAILURES_BY_ACCOUNT = 10;

/** Limits guesses by account and by network address. The counts are in the database, so all instances share them. */
@Injectable()
export class SignInLimiter {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /**
   * Runs a check of credentials, unless too many have failed. Each is counted before it runs, so guesses sent together
   * cannot pass the limit, and is given back if it succeeds. An address with no account is counted like any other.
   */
  async attempt<T>(email: string, address: string, check: () => Promise<T>): Promise<T> {
    const [byAddress, byAccount] = [hashToken(`address ${networkOf(address)}`), hashToken(`account ${email}`)];
    const isAllowed = await this.database.write(async (transaction) => {
      await transaction.delete(SignInAttempts, {
        since: LessThan(DateTime.utc().minus({ minutes: WINDOW_MINUTES }).toISO()),
      });
      return (
        (await count(transaction, byAddress)) <= this.settings.staff.addressLimit &&
        (await count(transaction, byAccount)) <= MAX_FAILURES_BY_ACCOUNT
      );
    });
    if (!isAllowed)
      throw new TooManyRequests(`There have been too many tries. Wait ${WINDOW_MINUTES} minutes`, WINDOW_MINUTES * 60);

    const result = await check();
    await this.database.write(async (transaction) => {
      await transaction.update(SignInAttempts, { keyHash: byAddress }, { count: () => 'count - 1' });
      await forgetFailures(transaction, email);
    });
    return result;
  }
}

export async function forgetFailures(transaction: EntityManager, email: string): Promise<void> {
  await transaction.delete(SignInAttempts, { keyHash: hashToken(`account ${email}`) });
}

async function count(transaction: EntityManager, keyHash: string): Promise<number> {
  const [row] = await query<{ count: number }>(
    transaction,
    `INSERT INTO sign_in_attempts (key_hash, count, since) VALUES (?, 1, ?)
     ON CONFLICT (key_hash) DO UPDATE SET count = sign_in_attempts.count + 1 RETURNING count`,
    keyHash,
    new Date().toISOString(),
  );
  return row?.count ?? Infinity;
}
