import { Controller, Get, Post, UseGuards } from '@nestjs/common';
import type { HttpResult } from '../../platform/http/http-result';
import { CurrentPage, type PageContext } from '../shared/page-context';
import { ForPages } from '../shared/page.decorators';
import { ClosePage } from './close.page';
import { REFERRAL_ROUTES } from './paths';
import { ReferralPage } from './referral.page';
import { SessionGuard } from './session.guard';

/** The referral's own page, and the three ways to end a draft. */
@Controller(REFERRAL_ROUTES)
@ForPages()
@UseGuards(SessionGuard)
export class ReferralController {
  constructor(
    private readonly referralPage: ReferralPage,
    private readonly closePage: ClosePage,
  ) {}

  @Get()
  show(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.referralPage.show(context);
  }

  @Post('submit')
  submit(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.referralPage.send(context, 'submit');
  }

  @Post('print')
  print(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.referralPage.send(context, 'print');
  }

  @Get('close')
  showClose(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.closePage.show(context);
  }

  @Post('close')
  close(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.closePage.save(context);
  }
}
