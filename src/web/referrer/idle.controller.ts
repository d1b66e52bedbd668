import { Controller, Post, Req, UseGuards } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { HttpResult } from '../../platform/http/http-result';
import { PageError } from '../shared/page-error';
import { ForPages } from '../shared/page.decorators';
import { IdleService } from './idle.service';
import { CurrentPage, type PageContext } from './page-context';
import { REFERRAL_ROUTE } from './paths';
import { SessionGuard } from './session.guard';

/** The routes that a page posts to as its idle time runs out. */
@Controller(REFERRAL_ROUTE)
@ForPages()
export class IdleController {
  constructor(private readonly idle: IdleService) {}

  @Post('stay')
  @UseGuards(SessionGuard)
  stay(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.idle.stay(context);
  }

  @Post('keep')
  async keep(@Req() request: FastifyRequest): Promise<HttpResult> {
    if (!(await this.idle.keep(request))) throw new PageError('postedSignedOut');
    return { status: 204 };
  }
}
