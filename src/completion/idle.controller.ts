import { Controller, HttpCode, Post, Redirect, Req, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { UnsavedForms } from '../referrals/unsaved-forms';
import { REFERRAL_ROUTE } from './addresses';
import { typedIn } from './answers';
import { IdleTyping } from './idle-typing';
import { PageError } from './page-error';
import { PageErrorFilter } from './page-error.filter';
import { ThisVisit, type Visit, VisitGuard } from './visit';

/** What a page posts as its idle time runs out. */
@Controller(REFERRAL_ROUTE)
@ApiExcludeController()
@UseFilters(PageErrorFilter)
export class IdleController {
  constructor(
    private readonly unsavedForms: UnsavedForms,
    private readonly idleTyping: IdleTyping,
  ) {}

  /** The guard starts the idle time again. The page comes back with whatever typing was posted, and with no other. */
  @Post('stay')
  @UseGuards(VisitGuard)
  @Redirect('', 303)
  async stay(@ThisVisit() { referral, path, page, answers, actor }: Visit): Promise<{ url: string }> {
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
