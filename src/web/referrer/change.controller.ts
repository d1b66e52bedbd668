import { Controller, Get, Param, type PipeTransform, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Corrections } from '../../referrals/correction.service';
import { NotAccepted } from '../../referrals/referral.errors';
import { Referrals } from '../../referrals/referral.service';
import { gapsInDetails } from '../../submission/submission-gate';
import { attempt, type Setback } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { Pages } from '../shared/page-renderer';
import { correctionsIn } from './forms/draft';
import { type Form, questionFor, questionsIn } from './forms/form';
import { formView } from './forms/form-view';
import { FORMS } from './forms/forms';
import { REFERRAL_ROUTE } from './paths';
import { ForVisits } from './referrer.decorators';
import { ThisVisit, type Visit } from './session.guard';

const byName: PipeTransform<string, Form> = {
  transform(name) {
    const form = FORMS.find((each) => each.name === name);
    if (!form) throw new PageError('notFound');
    return form;
  },
};

/** The forms on which the clinician corrects the referral. */
@Controller(`${REFERRAL_ROUTE}/change/:form`)
@ForVisits()
export class ChangeController {
  constructor(
    private readonly corrections: Corrections,
    private readonly referrals: Referrals,
    private readonly pages: Pages,
  ) {}

  @Get()
  async show(@ThisVisit() visit: Visit, @Param('form', byName) form: Form, @Res() reply: FastifyReply): Promise<void> {
    if (visit.referral.ending) reply.redirect(visit.path, 303);
    else await this.render(reply, visit, form);
  }

  @Post()
  async save(@ThisVisit() visit: Visit, @Param('form', byName) form: Form, @Res() reply: FastifyReply): Promise<void> {
    const { referral } = visit;
    let { answers } = visit;
    const setback = await attempt(async () => {
      const values = correctionsIn(questionsIn(form.groups), referral.details, answers);
      const details = await this.corrections.correct(referral, Number(answers.version), values, visit.actor);
      // What was typed is the record by now, even if the gate wants more from this form.
      answers = {};
      const gaps = gapsInDetails(details).filter(({ field }) => questionFor(form, field));
      if (gaps.length > 0) throw new NotAccepted(gaps);
    });
    if (setback)
      await this.render(reply, { ...visit, answers, referral: await this.referrals.get(referral.id) }, form, setback);
    else reply.redirect(visit.path, 303);
  }

  private async render(reply: FastifyReply, visit: Visit, form: Form, setback?: Setback): Promise<void> {
    await this.pages.sendFor(visit, reply, 'change', formView(form, visit, setback?.problems ?? []), setback?.status);
  }
}
