import { Controller, Get, Param, type PipeTransform, Post, UseGuards } from '@nestjs/common';
import type { HttpResult } from '../../platform/http/http-result';
import { CurrentPage, type PageContext } from '../shared/page-context';
import { PageError } from '../shared/page-error';
import { ForPages } from '../shared/page.decorators';
import { ChangePage } from './change.page';
import type { Form } from './forms/form';
import { FORMS } from './forms/forms';
import { REFERRAL_ROUTES } from './paths';
import { SessionGuard } from './session.guard';

const byName: PipeTransform<string, Form> = {
  transform(name) {
    const form = FORMS.find((each) => each.name === name);
    if (!form) throw new PageError('notFound');
    return form;
  },
};

/** The forms on which the clinician corrects the referral. */
@Controller(REFERRAL_ROUTES.map((route) => `${route}/change/:form`))
@ForPages()
@UseGuards(SessionGuard)
export class ChangeController {
  constructor(private readonly page: ChangePage) {}

  @Get()
  show(@CurrentPage() context: PageContext, @Param('form', byName) form: Form): Promise<HttpResult> {
    return this.page.show(context, form);
  }

  @Post()
  save(@CurrentPage() context: PageContext, @Param('form', byName) form: Form): Promise<HttpResult> {
    return this.page.save(context, form);
  }
}
