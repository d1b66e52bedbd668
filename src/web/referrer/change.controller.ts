import { Controller, Get, Param, type PipeTransform, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { CorrectionService } from '../../referrals/correction.service';
import { InvalidInput } from '../../referrals/referral.errors';
import { ReferralService } from '../../referrals/referral.service';
import { problemsInDetails } from '../../submission/submission-gate';
import { type FormFailure, tryForm } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { PageRenderer } from '../shared/page-renderer';
import { correctionsIn } from './forms/draft';
import { type Form, questionFor, questionsIn } from './forms/form';
import { formView } from './forms/form-view';
import { FORMS } from './forms/forms';
import { REFERRAL_ROUTE } from './paths';
import { ForSessions } from './referrer.decorators';
import { CurrentPage, type PageContext } from './session.guard';

const byName: PipeTransform<string, Form> = {
  transform(name) {
    const form = FORMS.find((each) => each.name === name);
    if (!form) throw new PageError('notFound');
    return form;
  },
};

/** The forms on which the clinician corrects the referral. */
@Controller(`${REFERRAL_ROUTE}/change/:form`)
@ForSessions()
export class ChangeController {
  constructor(
    private readonly corrections: CorrectionService,
    private readonly referrals: ReferralService,
    private readonly pages: PageRenderer,
  ) {}

  @Get()
  async show(
    @CurrentPage() visit: PageContext,
    @Param('form', byName) form: Form,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (visit.referral.ending) reply.redirect(visit.path, 303);
    else await this.render(reply, visit, form);
  }

  @Post()
  async save(
    @CurrentPage() visit: PageContext,
    @Param('form', byName) form: Form,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { referral } = visit;
    let { answers } = visit;
    const failure = await tryForm(async () => {
      const values = correctionsIn(questionsIn(form.groups), referral.details, answers);
      const details = await this.corrections.correct(referral, Number(answers.version), values, visit.actor);
      // What was typed is the record by now, even if the gate wants more from this form.
      answers = {};
      const gaps = problemsInDetails(details).filter(({ field }) => questionFor(form, field));
      if (gaps.length > 0) throw new InvalidInput(gaps);
    });
    if (failure)
      await this.render(reply, { ...visit, answers, referral: await this.referrals.get(referral.id) }, form, failure);
    else reply.redirect(visit.path, 303);
  }

  private async render(reply: FastifyReply, visit: PageContext, form: Form, failure?: FormFailure): Promise<void> {
    await this.pages.sendFor(visit, reply, 'change', formView(form, visit, failure?.problems ?? []), failure?.status);
  }
}
