import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BrowserSessionService, csrfTokenOf } from '../../access/browser-session.service';
import type { BrowserPrincipal } from '../../access/principal';
import { Settings } from '../../platform/config/settings';
import { isFileForm, NO_FILE, openFileForm } from '../../platform/http/file-form';
import type { Referral } from '../../referrals/referral.entity';
import { ReferralService } from '../../referrals/referral.service';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { readAnswers } from '../shared/form-answers';
import { PageError } from '../shared/page-error';
import { formPageOf } from './form-pages';
import { IdleService } from './idle.service';
import type { PageContext, SessionRequest } from './page-context';
import { referralPath } from './paths';
import { sessionOf } from './session-cookie';

type Form = Pick<PageContext, 'answers' | 'isRestored' | 'file'>;

/** Admits a browser by its cookie, checks a posted form's CSRF token, and builds the `PageContext`. */
@Injectable()
export class SessionGuard implements CanActivate {
  constructor(
    private readonly sessions: BrowserSessionService,
    private readonly referrals: ReferralService,
    private readonly unsavedForms: UnsavedFormService,
    private readonly idle: IdleService,
    private readonly settings: Settings,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const http = context.switchToHttp();
    const request = http.getRequest<SessionRequest>();
    const isPost = request.method === 'POST';
    const session = sessionOf(request);
    if (!session || !(await this.sessions.touchIfLive(session.token, session.referralId))) {
      if (!isPost) throw new PageError('notOpen');
      throw new PageError((await this.idle.keep(request)) ? 'keptSignedOut' : 'postedSignedOut');
    }

    const [{ token, referralId, actor }, page] = [session, formPageOf(request)];
    const principal = { role: 'session', referralId, actor } as const;
    // The referral is loaded after a form has arrived, so that a slow sender does not act on an old copy.
    const posted = isPost ? await this.posted(principal, page, request, http.getResponse()) : null;
    const referral = await this.referrals.get(principal, referralId);
    const form = posted ?? (await this.restoreForm(principal, referral, page));
    const path = referralPath(this.settings, referralId);
    request.referralPath = path;
    request.pageContext = { principal, referral, path, page, csrfToken: csrfTokenOf(token), ...form };
    return true;
  }

  private async posted(
    principal: BrowserPrincipal,
    page: string | null,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<Form> {
    const form = isFileForm(request) ? await openFileForm(request, reply) : null;
    const answers = form ? Object.fromEntries(form.fields) : await readAnswers(request);
    if (!(await this.sessions.isValidCsrfToken(answers.csrf ?? '', principal.referralId)))
      throw new PageError('formExpired');
    // What is posted is newer than anything that was kept.
    if (page !== null) await this.unsavedForms.discard(principal, principal.referralId, page);
    return { answers, isRestored: false, file: form?.file ?? NO_FILE };
  }

  private async restoreForm(principal: BrowserPrincipal, referral: Referral, page: string | null): Promise<Form> {
    const answers = page === null ? null : await this.unsavedForms.find(principal, referral, page);
    return { answers: answers ?? {}, isRestored: answers !== null, file: NO_FILE };
  }
}
