import { type CanActivate, createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BrowserSessionService, csrfTokenOf } from '../../access/browser-session.service';
import type { Actor } from '../../events/actor';
import { Settings } from '../../platform/config/settings';
import { type IncomingFile, isFileForm, NO_FILE, openFileForm } from '../../platform/http/file-form';
import type { Referral } from '../../referrals/referral.entity';
import { ReferralService } from '../../referrals/referral.service';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { type Answers, readAnswers } from '../shared/form-answers';
import { PageError } from '../shared/page-error';
import { formPageOf } from './form-pages';
import { IdleService } from './idle.service';
import { referralPath } from './paths';
import { sessionOf } from './session-cookie';

/** One request from a browser that has shown its right to one referral. */
export interface PageContext {
  referral: Referral;
  actor: Actor;
  path: string;
  /** Under `path`, the page whose form is being shown or posted. */
  page: string | null;
  csrfToken: string;
  /** What was posted, or else what was kept when this page was left idle. */
  answers: Answers;
  isRestored: boolean;
  /** Still to be read. Our forms put it last, so the CSRF token is checked before a byte of it is stored. */
  file: IncomingFile;
}

type Typed = Pick<PageContext, 'answers' | 'isRestored' | 'file'>;

type VisitRequest = FastifyRequest & { visit?: PageContext };

export const visitOf = (request: FastifyRequest): PageContext | undefined => (request as VisitRequest).visit;

export const CurrentPage = createParamDecorator((_data, context) => visitOf(context.switchToHttp().getRequest()));

@Injectable()
export class SessionGuard implements CanActivate {
  constructor(
    private readonly sessions: BrowserSessionService,
    private readonly referrals: ReferralService,
    private readonly unsavedForms: UnsavedFormService,
    private readonly idleTyping: IdleService,
    private readonly settings: Settings,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const http = context.switchToHttp();
    const request = http.getRequest<VisitRequest>();
    const isPost = request.method === 'POST';
    const session = sessionOf(request);
    if (!session || !(await this.sessions.admits(session.token, session.referralId))) {
      if (!isPost) throw new PageError('notOpen');
      throw new PageError((await this.idleTyping.keep(request)) ? 'keptSignedOut' : 'postedSignedOut');
    }

    const [{ token, referralId: id, actor }, page] = [session, formPageOf(request)];
    const typed = isPost ? await this.posted(id, page, request, http.getResponse()) : await this.kept(id, page);
    request.visit = {
      referral: await this.referrals.get(id),
      actor,
      path: referralPath(this.settings, id),
      page,
      csrfToken: csrfTokenOf(token),
      ...typed,
    };
    return true;
  }

  private async posted(id: string, page: string | null, request: FastifyRequest, reply: FastifyReply): Promise<Typed> {
    const form = isFileForm(request) ? await openFileForm(request, reply) : null;
    const answers = form ? Object.fromEntries(form.fields) : await readAnswers(request);
    if (!(await this.sessions.issued(answers.csrf ?? '', id))) throw new PageError('formExpired');
    // What is posted is newer than anything that was kept.
    if (page !== null) await this.unsavedForms.discard(id, page);
    return { answers, isRestored: false, file: form?.file ?? NO_FILE };
  }

  private async kept(id: string, page: string | null): Promise<Typed> {
    const answers = page === null ? null : await this.unsavedForms.find(id, page);
    return { answers: answers ?? {}, isRestored: answers !== null, file: NO_FILE };
  }
}
