import { DateTime } from 'luxon';
import type { Delivery } from './outbox/delivery.entity';

/** How an attempt ended. `result` is recorded and logged, so it never quotes a receiver, a URL or a patient. */
export interface DeliveryOutcome {
  verdict: 'delivered' | 'retry' | 'failed' | 'cancelled';
  result: string;
  retryAfterMs?: number;
  /** What to keep with the delivery from now on. */
  keep?: Partial<Pick<Delivery, 'body' | 'remoteId' | 'sentAt' | 'wasRefused'>>;
}

export const WITHDRAWN: DeliveryOutcome = { verdict: 'cancelled', result: 'The referral has been withdrawn' };
export const TAKEN_OVER: DeliveryOutcome = { verdict: 'retry', result: 'Another attempt took over' };
export const AWAITING_CREDENTIALS: DeliveryOutcome = {
  verdict: 'retry',
  result: 'Waiting for credentials to be set for the service’s new origin',
};

/** Ends an attempt from wherever in it things went wrong. */
export class DeliveryError extends Error {
  constructor(readonly outcome: DeliveryOutcome) {
    super(outcome.result);
  }
}

/** One for each kind of receiver. */
export interface DeliveryChannel {
  deliver: (delivery: Delivery, signal: AbortSignal) => Promise<DeliveryOutcome>;
}

export function waitIn(retryAfter: string | null): number | undefined {
  const ms = /^\d+$/.test(retryAfter ?? '')
    ? Number(retryAfter) * 1000
    : DateTime.fromHTTP(retryAfter ?? '').toMillis() - Date.now();
  return ms > 0 ? ms : undefined;
}

/** The codes of RFC 6750, by which a server says what was wrong with a token. */
function bearerErrorIn(headers: Headers): string {
  const challenge = headers.get('www-authenticate') ?? '';
  const [, code] = /\berror="?(invalid_request|invalid_token|insufficient_scope)\b/.exec(challenge) ?? [];
  return code ? ` (${code})` : '';
}

/** What an HTTP status other than success means. */
export function refusal({ status, headers }: Pick<Response, 'status' | 'headers'>, from = ''): DeliveryOutcome {
  const result = `HTTP ${status}${from}${bearerErrorIn(headers)}`;
  // A FHIR server answers 409 when two transactions clash.
  if (status === 408 || status === 409 || status === 429 || status >= 500)
    return { verdict: 'retry', result, retryAfterMs: waitIn(headers.get('retry-after')) };
  return { verdict: 'failed', result: status < 400 ? `${result}: redirects are not followed` : result };
}
