import { Controller, Get, Param, Res, UseFilters } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { linkPath, ReferralLinks } from '../access/referral-links';
import { Settings } from '../config/settings';
import { referralPath } from './addresses';
import { PageError } from './page-error';
import { PageErrorFilter } from './page-error.filter';
import { SESSION_COOKIE } from './visit';

@Controller()
@ApiExcludeController()
@UseFilters(PageErrorFilter)
export class LinkController {
  constructor(
    private readonly links: ReferralLinks,
    private readonly settings: Settings,
  ) {}

  /** Swaps the link's token for a cookie, and takes the token out of the address bar. */
  @Get(linkPath(':token'))
  async open(@Param('token') token: string, @Res() reply: FastifyReply): Promise<void> {
    const opened = await this.links.open(token);
    if (!opened) throw new PageError('badLink');

    const path = referralPath(this.settings, opened.referralId);
    const secure = this.settings.publicUrl.startsWith('https:');
    // The path keeps two tabs apart. Lax, since a strict cookie is withheld when a web PMS opens the link.
    reply.setCookie(SESSION_COOKIE, opened.sessionToken, { path, secure, httpOnly: true, sameSite: 'lax' });
    reply.redirect(path, 303);
  }
}
