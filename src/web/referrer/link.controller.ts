import { Controller, Get, Param, Post, Req, Res, UseFilters } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type FoundLink, linkPath, ReferralLinkService } from '../../access/referral-link.service';
import { type Actor, browserWith } from '../../events/actor';
import { addressOf } from '../../platform/http/address';
import type { Problem } from '../../platform/parsing/parse-context';
import { ReferralService } from '../../referrals/referral.service';
import { type Answers, readAnswers } from '../shared/form-answers';
import { ERROR_PAGES, PageError } from '../shared/page-error';
import { PageErrorFilter } from '../shared/page-error.filter';
import { PageRenderer } from '../shared/page-renderer';
import { checkIdentity, identityView } from './identity-check';
import { SIGNED_OUT_PATH } from './paths';
import { SessionCookie } from './session-cookie';

const MAX_FORM_BYTES = 4096;

const holderOf = ({ tokenHash }: FoundLink, request: FastifyRequest): Actor =>
  browserWith('link', tokenHash, addressOf(request));

/** The way in to a referral's pages, and the way out. */
@Controller()
@ApiExcludeController()
@UseFilters(PageErrorFilter)
export class LinkController {
  constructor(
    private readonly links: ReferralLinkService,
    private readonly signIn: SessionCookie,
    private readonly referrals: ReferralService,
    private readonly pages: PageRenderer,
  ) {}

  @Get(linkPath(':token'))
  async open(@Param('token') token: string, @Res() reply: FastifyReply): Promise<void> {
    const link = await this.usable(token);
    if (link.state !== 'fresh') return this.ask(reply, link);
    // Not a redirect. Microsoft Office would follow that itself, keep the cookie, and give the browser only the address.
    this.pages.send(reply, 'opening', {
      next: await this.signIn.to(link.referralId, holderOf(link, reply.request), reply),
    });
  }

  /** Needs no CSRF token: the address is itself a secret, and no cookie is relied on. */
  @Post(linkPath(':token'))
  async answer(
    @Param('token') token: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const link = await this.usable(token);
    const answers = await readAnswers(request, MAX_FORM_BYTES);
    const { slips, isRight } = checkIdentity((await this.referrals.get(link.referralId)).details, answers);
    // An answer that cannot be read guesses nothing, so it costs no try.
    if (slips.length > 0) return this.ask(reply, link, answers, slips);

    const left = await this.links.recordTry(link, isRight, holderOf(link, request));
    if (left === 0) throw new PageError('lockedLink');
    if (isRight) {
      reply.redirect(await this.signIn.to(link.referralId, holderOf(link, request), reply), 303);
      return;
    }
    const message = `That does not match this referral. You have ${left === 1 ? '1 try' : `${left} tries`} left`;
    return this.ask(reply, link, answers, [{ field: '', message }]);
  }

  @Get(SIGNED_OUT_PATH)
  signedOut(@Res() reply: FastifyReply): void {
    this.pages.send(reply, 'problem', ERROR_PAGES.signedOut);
  }

  private async usable(token: string): Promise<FoundLink> {
    const link = await this.links.find(token);
    if (!link) throw new PageError('badLink');
    if (link.state === 'locked') throw new PageError('lockedLink');
    return link;
  }

  private async ask(
    reply: FastifyReply,
    link: FoundLink,
    answers: Answers = {},
    problems: Problem[] = [],
  ): Promise<void> {
    const { details } = await this.referrals.get(link.referralId);
    this.pages.send(reply, 'identity', identityView(details, answers, problems), problems.length > 0 ? 422 : 200);
  }
}
