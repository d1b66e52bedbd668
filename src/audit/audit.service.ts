import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Actor } from '../events/actor';
import { Database } from '../platform/database/database';
import { query } from '../platform/database/statements';
import { appendToTrails, type AuditEvent } from './audit-trail';

// Few at a time and with pauses, so that saving them holds up no request for long.
const [POLLS_SAVED_AT_ONCE, PAUSE_MS] = [40, 15];

/** Records what is seen. Wait for it before answering, so that nothing goes out unrecorded. */
@Injectable()
export class AuditService {
  private polls = new Map<string, number>();

  constructor(private readonly database: Database) {}

  record(actor: Actor, ...events: AuditEvent[]): Promise<void> {
    return this.database.write((transaction) => appendToTrails(transaction, actor, ...events));
  }

  viewed(actor: Actor, referralId: string, what: string): Promise<void> {
    return this.record(actor, { trailId: referralId, action: 'viewed', detail: { what } });
  }

  downloaded(actor: Actor, referralId: string, what: string): Promise<void> {
    return this.record(actor, { trailId: referralId, action: 'downloaded', detail: { what } });
  }

  /** For an answer that has headers and no body, such as that to a HEAD. */
  checked(actor: Actor, referralId: string, what: string): Promise<void> {
    return this.record(actor, { trailId: referralId, action: 'checked', detail: { what } });
  }

  /** A status says nothing of the patient, and is asked for too often to be written down each time. */
  countPoll(referralId: string, count = 1): void {
    this.polls.set(referralId, (this.polls.get(referralId) ?? 0) + count);
  }

  /** Counts that cannot be saved are kept for the next time. */
  async savePolls(): Promise<void> {
    const unsaved = [...this.polls].sort(([a], [b]) => (a < b ? -1 : 1));
    this.polls = new Map();
    try {
      while (unsaved.length > 0) {
        await this.database.write(async (transaction) => {
          for (const [id, count] of unsaved.slice(0, POLLS_SAVED_AT_ONCE)) {
            await query(transaction, 'UPDATE audit_trails SET polls = polls + ? WHERE id = ?', count, id);
          }
        });
        unsaved.splice(0, POLLS_SAVED_AT_ONCE);
        if (unsaved.length > 0) await sleep(PAUSE_MS);
      }
    } finally {
      for (const [id, count] of unsaved) this.countPoll(id, count);
    }
  }
}
