import { Injectable } from '@nestjs/common';
import { AuditService } from '../../audit/audit.service';
import { Settings } from '../../platform/config/settings';
import type { HttpResult } from '../../platform/http/http-result';
import { identityOf } from '../../referrals/summary/identity';
import { idleTimes } from '../shared/assets';
import { userAnswersIn } from '../shared/form-answers';
import { PageRenderer } from '../shared/page-renderer';
import type { PageContext } from './page-context';
import { SIGNED_OUT_PATH } from './paths';

/** Renders a page that shows a referral. It audits the view, and adds the patient's banner and the idle warning. */
@Injectable()
export class ReferralPageRenderer {
  constructor(
    private readonly pages: PageRenderer,
    private readonly audit: AuditService,
    private readonly settings: Settings,
  ) {}

  async render(context: PageContext, template: string, view: object, status = 200): Promise<HttpResult> {
    const { principal, referral, path, page, csrfToken, answers, isRestored } = context;
    await this.audit.viewed(principal.actor, referral.id, `the ${template} page`);
    const [{ details, version, ending }, { basePath, links }] = [referral, this.settings];
    const query = page === null ? '' : `?${new URLSearchParams({ page }).toString()}`;
    const idle = {
      ...idleTimes(this.settings),
      minutes: links.idleMinutes,
      stayUrl: `${path}/stay${query}`,
      keepUrl: `${path}/keep${query}`,
      signedOutUrl: basePath + SIGNED_OUT_PATH,
      hasTyping: userAnswersIn(answers) !== null,
    };
    const common = { patient: identityOf(details), path, csrfToken, answers, isRestored, version, ending, idle };
    return this.pages.render(template, { ...common, ...view }, status);
  }
}
