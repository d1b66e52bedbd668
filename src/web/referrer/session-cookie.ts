import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BrowserSessionService } from '../../access/browser-session.service';
import { hashOf } from '../../access/tokens';
import { type Actor, browserWith } from '../../events/actor';
import { Settings } from '../../platform/config/settings';
import { addressOf } from '../../platform/http/address';
import { asUuid } from '../../platform/http/uuid';
import { referralPath } from './paths';

const SESSION_COOKIE = 'eers_session';

/** The session that a request claims, which is yet to be checked. */
export function sessionOf(request: FastifyRequest): { token: string; referralId: string; actor: Actor } | null {
  const referralId = asUuid((request.params as { id?: string }).id ?? '');
  const token = request.cookies[SESSION_COOKIE];
  return referralId && token
    ? { token, referralId, actor: browserWith('session', hashOf(token), addressOf(request)) }
    : null;
}

@Injectable()
export class SessionCookie {
  constructor(
    private readonly sessions: BrowserSessionService,
    private readonly settings: Settings,
  ) {}

  /** Gives the browser a cookie for the referral, and returns the address of its page. */
  async to(referralId: string, actor: Actor, reply: FastifyReply): Promise<string> {
    const path = referralPath(this.settings, referralId);
    const secure = this.settings.publicUrl.startsWith('https:');
    const session = await this.sessions.start(referralId, actor);
    // The path keeps two tabs apart. Lax, since a strict cookie is withheld when a web PMS opens the link.
    reply.setCookie(SESSION_COOKIE, session, { path, secure, httpOnly: true, sameSite: 'lax' });
    return path;
  }
}
