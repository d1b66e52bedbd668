import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { BrowserSessionService } from '../../access/browser-session.service';
import { isFileForm } from '../../platform/http/file-form';
import { type HttpResult, redirectTo } from '../../platform/http/http-result';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { readAnswers, typedIn } from '../shared/form-answers';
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

  /** The guard has started the idle time again. The page comes back with the typing that was posted, and no other. */
  async stay({ principal, referral, path, page, answers }: PageContext): Promise<HttpResult> {
    const typed = typedIn(answers);
    if (typed && page !== null) await this.unsavedForms.keep(principal, referral.id, page, typed);
    return redirectTo(path + (page ?? ''));
  }

  /**
   * Returns whether the typing was kept, and does not start the idle time again. A session that has lately ended may still do this, and nothing else, since a computer
   * that was asleep cannot do it in time.
   */
  async keep(request: FastifyRequest): Promise<boolean> {
    const [session, page] = [sessionOf(request), formPageOf(request)];
    if (!session || page === null || isFileForm(request)) return false;
    const { token, referralId, actor } = session;
    if (!(await this.sessions.isRecent(token, referralId))) return false;

    const answers = await readAnswers(request);
    const typed = typedIn(answers);
    if (!typed || !(await this.sessions.issued(answers.csrf ?? '', referralId))) return false;
    await this.unsavedForms.keep({ role: 'endedSession', referralId, actor }, referralId, page, typed);
    return true;
  }
}
