import { Controller, Get, Post, UseGuards } from '@nestjs/common';
import type { HttpResult } from '../../platform/http/http-result';
import { ForPages } from '../shared/page.decorators';
import { CurrentPage, type PageContext } from './page-context';
import { REFERRAL_ROUTE } from './paths';
import { ReferralPage } from './referral.page';
import { SessionGuard } from './session.guard';
import { WithdrawPage } from './withdraw.page';

/** What the clinician can do once a referral has been submitted. */
@Controller(REFERRAL_ROUTE)
@ForPages()
@UseGuards(SessionGuard)
export class SentReferralController {
  constructor(
    private readonly referralPage: ReferralPage,
    private readonly withdrawPage: WithdrawPage,
  ) {}

  @Get('withdraw')
  showWithdraw(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.withdrawPage.show(context);
  }

  @Post('withdraw')
  withdraw(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.withdrawPage.save(context);
  }

  @Post('elsewhere')
  sendElsewhere(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.referralPage.sendElsewhere(context);
  }
}
