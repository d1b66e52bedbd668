import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { BrowserSessionService } from '../../access/browser-session.service';
import { isFileForm } from '../../platform/http/file-form';
import { type HttpResult, redirectTo } from '../../platform/http/http-result';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { readAnswers, userAnswersIn } from '../shared/form-answers';
import { formPageOf } from './form-pages';
import type { PageContext } from './page-context';
import { sessionOf } from './session-cookie';

/** Keeps a form's typing when its page is left idle. */
@Injectable()
export class IdleService {
  constructor(
    private readonly sessions: BrowserSessionService,
    private readonly unsavedForms: UnsavedFormService,
  ) {}

  /**
   * Saves the posted typing and redirects to its page, which then shows that typing and none saved earlier. The guard
   * has already restarted the idle timer.
   */
  async stay({ principal, referral, path, page, answers }: PageContext): Promise<HttpResult> {
    const typed = userAnswersIn(answers);
    if (typed && page !== null) await this.unsavedForms.keep(principal, referral.id, page, typed);
    return redirectTo(path + (page ?? ''));
  }

  /**
   * Saves the posted typing without restarting the idle timer, and returns whether it was saved. A recently ended
   * session may still do this, and nothing else, because a computer that was asleep cannot post in time.
   */
  async keep(request: FastifyRequest): Promise<boolean> {
    const [session, page] = [sessionOf(request), formPageOf(request)];
    if (!session || page === null || isFileForm(request)) return false;
    const { token, referralId, actor } = session;
    if (!(await this.sessions.isRecent(token, referralId))) return false;

    const answers = await readAnswers(request);
    const typed = userAnswersIn(answers);
    if (!typed || !(await this.sessions.isValidCsrfToken(answers.csrf ?? '', referralId))) return false;
    await this.unsavedForms.keep({ role: 'endedSession', referralId, actor }, referralId, page, typed);
    return true;
  }
}
