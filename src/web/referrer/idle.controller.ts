import { Controller, HttpCode, Post, Redirect, Req, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { typedIn } from '../shared/form-answers';
import { PageError } from '../shared/page-error';
import { PageErrorFilter } from '../shared/page-error.filter';
import { IdleService } from './idle.service';
import { REFERRAL_ROUTE } from './paths';
import { CurrentPage, type PageContext, SessionGuard } from './session.guard';

/** What a page posts as its idle time runs out. */
@Controller(REFERRAL_ROUTE)
@ApiExcludeController()
@UseFilters(PageErrorFilter)
export class IdleController {
  constructor(
    private readonly unsavedForms: UnsavedFormService,
    private readonly idleTyping: IdleService,
  ) {}

  /** The guard starts the idle time again. The page comes back with whatever typing was posted, and with no other. */
  @Post('stay')
  @UseGuards(SessionGuard)
  @Redirect('', 303)
  async stay(@CurrentPage() { referral, path, page, answers, actor }: PageContext): Promise<{ url: string }> {
    const typed = typedIn(answers);
    if (typed && page !== null) await this.unsavedForms.keep(referral.id, page, typed, actor);
    return { url: path + (page ?? '') };
  }

  @Post('keep')
  @HttpCode(204)
  async keep(@Req() request: FastifyRequest): Promise<void> {
    if (!(await this.idleTyping.keep(request))) throw new PageError('postedSignedOut');
  }
}
