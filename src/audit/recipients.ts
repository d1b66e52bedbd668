import type { AuditAction } from './audit-entry.entity';
import type { HistoryEntry } from './history';

/** Someone who was given a referral, or a part of it. */
export interface Recipient {
  referralID: string;
  who: string;
  credential: string | null;
  firstAt: string;
  lastAt: string;
  times: number;
}

const GIVING: AuditAction[] = ['viewed', 'downloaded', 'found', 'pushed'];

/** A push is the service's own doing, and its entry says who it went to. */
function whoIn({ action, actor, detail }: HistoryEntry): string {
  const to = action === 'pushed' ? (detail as { to?: unknown } | null)?.to : null;
  return typeof to === 'string' ? to : actor;
}

/** Sums up lines that are oldest first. */
export function recipientsIn(lines: HistoryEntry[]): Recipient[] {
  const recipients = new Map<string, Recipient>();
  for (const line of lines) {
    const { referralID, credential, action, at, repeats, lastAt } = line;
    if (referralID === null || !GIVING.includes(action)) continue;
    const who = whoIn(line);
    const key = JSON.stringify([referralID, who, credential]);
    const recipient = recipients.get(key) ?? { referralID, who, credential, firstAt: at, lastAt, times: 0 };
    if (lastAt > recipient.lastAt) recipient.lastAt = lastAt;
    recipient.times += 1 + repeats;
    recipients.set(key, recipient);
  }
  return [...recipients.values()];
}
