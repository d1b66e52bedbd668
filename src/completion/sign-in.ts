import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { BrowserSessions } from '../access/browser-sessions';
import type { Actor } from '../audit/actor';
import { Settings } from '../config/settings';
import { referralPath } from './addresses';
import { SESSION_COOKIE } from './visit';

@Injectable()
export class SignIn {
  constructor(
    private readonly sessions: BrowserSessions,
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
