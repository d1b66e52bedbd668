import { randomBytes } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import type { EntityManager } from 'typeorm';
import { hashToken } from '../access/tokens';
import { RecoveryCode } from './staff.entity';

/** Codes from an authenticator app (TOTP, RFC 6238), and the recovery codes that stand in for them. */

const RECOVERY_CODES = 8;

export const newTotpSecret = (): string => new Secret({ size: 20 }).base32;

export const totpUri = (secret: string, issuer: string, email: string): string =>
  new TOTP({ secret, issuer, label: email }).toString();

/** Returns the time step that a code belongs to, or null if it is wrong. One step of clock drift is allowed. */
export function stepOfCode(secret: string, typed: string): number | null {
  const [token, timestamp, totp] = [typed.replace(/[\s-]/g, ''), Date.now(), new TOTP({ secret })];
  const drift = /^\d{6}$/.test(token) ? totp.validate({ token, timestamp, window: 1 }) : null;
  return drift === null ? null : totp.counter({ timestamp }) + drift;
}

export const hashRecoveryCode = (typed: string): string => hashToken(typed.replace(/[\s-]/g, '').toLowerCase());

/** Replaces a person's recovery codes, and returns the new ones. Each has 80 random bits, so a fast hash is enough. */
export async function issueRecoveryCodes(transaction: EntityManager, staffId: string): Promise<string[]> {
  const codes = Array.from({ length: RECOVERY_CODES }, () =>
    randomBytes(10)
      .toString('hex')
      .replace(/.{5}(?=.)/g, '$&-'),
  );
  await transaction.delete(RecoveryCode, { staffId });
  await transaction.insert(
    RecoveryCode,
    codes.map((code) => ({ staffId, codeHash: hashRecoveryCode(code) })),
  );
  return codes;
}
