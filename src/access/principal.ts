import { type Actor, SERVICE_ACTOR, operatorActor } from '../events/actor';
import type { Client } from './client.entity';

/** A PMS or a provider's system, known by its API key. */
export interface ClientPrincipal extends Client {
  actor: Actor;
}

/** A browser with access to one referral, through its link, a live session, or a session that ended recently. */
export interface BrowserPrincipal {
  role: 'link' | 'session' | 'endedSession';
  referralId: string;
  actor: Actor;
}

/** Whoever runs the command line, or the service acting by itself. */
export interface InternalPrincipal {
  role: 'operator' | 'system';
  actor: Actor;
}

/** Who is asking. `access-policy.ts` says what each may do, and `actor` is how the audit trail names them. */
export type Principal = ClientPrincipal | BrowserPrincipal | InternalPrincipal;

export const SYSTEM: InternalPrincipal = { role: 'system', actor: SERVICE_ACTOR };

export const operatorPrincipal = (): InternalPrincipal => ({ role: 'operator', actor: operatorActor() });
