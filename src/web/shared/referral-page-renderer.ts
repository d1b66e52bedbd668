import { Injectable } from '@nestjs/common';
import { AuditService } from '../../audit/audit.service';
import { Settings } from '../../platform/config/settings';
import type { HttpResult } from '../../platform/http/http-result';
import { identityOf } from '../../referrals/summary/identity';
import { userAnswersIn } from './form-answers';
import type { PageContext } from './page-context';
import { frameView } from './page-frame';
import { PageRenderer } from './page-renderer';

/** Renders a page that shows a referral. It audits the view, and adds the patient's banner and the idle warning. */
@Injectable()
export class ReferralPageRenderer {
  constructor(
    private readonly pages: PageRenderer,
    private readonly audit: AuditService,
    private readonly settings: Settings,
  ) {}

  async render(context: PageContext, template: string, view: object, status = 200): Promise<HttpResult> {
    const { principal, referral, path, page, answers, isRestored } = context;
    await this.audit.viewed(principal.actor, referral.id, `the ${template} page`);

    const { details, version, ending, reference } = referral;
    const query = page === null ? '' : `?${new URLSearchParams({ page }).toString()}`;
    const urls = { stayUrl: `${path}/stay${query}`, keepUrl: `${path}/keep${query}` };
    const back = path.slice(this.settings.basePath.length) + (page ?? '');
    const frame = frameView(this.settings, context, back, urls, userAnswersIn(answers) !== null);
    const common = { patient: identityOf(details), reference, path, answers, isRestored, version, ending };
    return this.pages.render(template, { ...frame, ...common, ...view }, status);
  }
}
