import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { BrowserSessionService } from '../../access/browser-session.service';
import { isFileForm } from '../../platform/http/file-form';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { readAnswers, typedIn } from '../shared/form-answers';
import { formPageOf } from './form-pages';
import { sessionOf } from './session-cookie';

/** Keeps a form's typing without keeping its session alive. */
@Injectable()
export class IdleService {
  constructor(
    private readonly sessions: BrowserSessionService,
    private readonly unsavedForms: UnsavedFormService,
  ) {}

  /**
   * Returns whether it was kept. A session that has lately ended may still do this, and nothing else, since a computer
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
    await this.unsavedForms.keep(referralId, page, typed, actor);
    return true;
  }
}
