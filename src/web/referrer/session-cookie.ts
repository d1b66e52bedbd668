import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { BrowserSessionService } from '../../access/browser-session.service';
import { hashToken } from '../../access/tokens';
import { type Actor, browserActor } from '../../events/actor';
import { Settings } from '../../platform/config/settings';
import { addressOf } from '../../platform/http/address';
import { type HttpResult, redirectTo } from '../../platform/http/http-result';
import { asUuid } from '../../platform/http/uuid';
import { referralPath } from './paths';

const SESSION_COOKIE = 'eers_session';

/** Reads the session that a request's cookie claims. The caller must still check that it is valid. */
export function sessionOf(request: FastifyRequest): { token: string; referralId: string; actor: Actor } | null {
  const referralId = asUuid((request.params as { id?: string }).id ?? '');
  const token = request.cookies[SESSION_COOKIE];
  return referralId && token
    ? { token, referralId, actor: browserActor('session', hashToken(token), addressOf(request)) }
    : null;
}

@Injectable()
export class SessionCookie {
  constructor(
    private readonly sessions: BrowserSessionService,
    private readonly settings: Settings,
  ) {}

  /** Starts a session for the referral. Returns its cookie, and the address of the referral's page. */
  async issue(referralId: string, actor: Actor): Promise<{ cookie: HttpResult['cookie']; path: string }> {
    const path = referralPath(this.settings, referralId);
    const secure = this.settings.publicUrl.startsWith('https:');
    const value = await this.sessions.start(referralId, actor);
    // The path gives each referral its own cookie, so that two can be open at once. SameSite is lax because a strict
    // cookie is withheld when a web PMS opens the link.
    return {
      path,
      cookie: { name: SESSION_COOKIE, value, options: { path, secure, httpOnly: true, sameSite: 'lax' } },
    };
  }

  /** Starts a session for the referral, and takes the browser to its page. */
  async signIn(referralId: string, actor: Actor): Promise<HttpResult> {
    const { cookie, path } = await this.issue(referralId, actor);
    return { ...redirectTo(path), cookie };
  }
}
