import { Controller, Get, Param, type PipeTransform, Post, Res, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { UNREADABLE } from '../reading/read-document';
import { Corrections } from '../referrals/corrections';
import { gapsInDetails } from '../referrals/gate';
import { Referrals } from '../referrals/referrals';
import { NotAccepted } from '../referrals/refusals';
import { REFERRAL_ROUTE } from './addresses';
import { controlId, type Form, FORMS, questionFor } from './forms';
import { PageError } from './page-error';
import { PageErrorFilter } from './page-error.filter';
import { Pages } from './pages';
import { attempt, errorsView, type Setback } from './setback';
import { ThisVisit, type Visit, VisitGuard } from './visit';

const byName: PipeTransform<string, Form> = {
  transform(name) {
    const form = FORMS.find((each) => each.name === name);
    if (!form) throw new PageError('notFound');
    return form;
  },
};

/** The forms on which the clinician corrects the referral. */
@Controller(`${REFERRAL_ROUTE}/change/:form`)
@ApiExcludeController()
@UseGuards(VisitGuard)
@UseFilters(PageErrorFilter)
export class ChangeController {
  constructor(
    private readonly corrections: Corrections,
    private readonly referrals: Referrals,
    private readonly pages: Pages,
  ) {}

  @Get()
  show(@ThisVisit() visit: Visit, @Param('form', byName) form: Form, @Res() reply: FastifyReply): void {
    const { ending, details } = visit.referral;
    if (ending) reply.redirect(visit.path, 303);
    else this.render(reply, { ...visit, answers: merged(form.questions.map((each) => each.answersIn(details))) }, form);
  }

  @Post()
  async save(@ThisVisit() visit: Visit, @Param('form', byName) form: Form, @Res() reply: FastifyReply): Promise<void> {
    const { referral, answers } = visit;
    const setback = await attempt(async () => {
      const values = merged(form.questions.map((each) => each.corrections(answers, referral.details)));
      const details = await this.corrections.correct(referral, Number(answers.version), values);
      // What was typed is saved by now, even if the gate wants more from this form.
      const gaps = gapsInDetails(details).filter(({ field }) => questionFor(form, field));
      if (gaps.length > 0) throw new NotAccepted(gaps);
    });
    if (setback) this.render(reply, { ...visit, referral: await this.referrals.get(referral.id) }, form, setback);
    else reply.redirect(visit.path, 303);
  }

  private render(reply: FastifyReply, visit: Visit, form: Form, setback?: Setback): void {
    const problems = (setback?.problems ?? []).map((problem) => {
      const question = questionFor(form, problem.field);
      const reworded = 'rule' in problem && problem.rule === UNREADABLE ? question?.ifUnreadable : undefined;
      return { field: question?.path ?? '', message: reworded ?? problem.message };
    });
    const anchors = new Map(form.questions.map((question) => [question.path, `#${controlId(question)}`]));
    const view = {
      title: form.title,
      questions: form.questions,
      table: form.table?.(visit.referral.details),
      ...errorsView(problems, (path) => anchors.get(path)),
    };
    this.pages.sendFor(visit, reply, 'change', view, setback?.status);
  }
}

const merged = <T>(parts: Record<string, T>[]): Record<string, T> =>
  Object.fromEntries(parts.flatMap((part) => Object.entries(part)));
