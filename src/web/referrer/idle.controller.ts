import { Controller, HttpCode, Post, Redirect, Req, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { UnsavedForms } from '../../referrals/unsaved-form.service';
import { typedIn } from '../shared/form-answers';
import { PageError } from '../shared/page-error';
import { PageErrorFilter } from '../shared/page-error.filter';
import { IdleTyping } from './idle.service';
import { REFERRAL_ROUTE } from './paths';
import { ThisVisit, type Visit, VisitGuard } from './session.guard';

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
