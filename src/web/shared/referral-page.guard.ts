import type { CanActivate, ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { isFileForm, NO_FILE } from '../../platform/http/file-form';
import { asUuid } from '../../platform/http/uuid';
import { ReferralService } from '../../referrals/referral.service';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { readAnswers, userAnswersIn } from './form-answers';
import type { PageContext, SessionRequest } from './page-context';
import { PageError, SignInNeeded } from './page-error';
import { type PageSession, readPostedForm } from './page-session';
import { isStaffPath } from './staff-paths';

export type PagePlace = Pick<PageContext, 'path' | 'page' | 'typingKey'>;

/** Admits a browser to one referral's pages, checks a posted form's CSRF token, and builds the `PageContext`. */
export abstract class ReferralPageGuard implements CanActivate {
  constructor(
    private readonly referrals: ReferralService,
    private readonly unsavedForms: UnsavedFormService,
  ) {}

  /** With `isActivity`, a live session's idle timer starts again. */
  protected abstract sessionOf(
    request: FastifyRequest,
    referralId: string,
    isActivity: boolean,
  ): Promise<PageSession | null>;

  protected abstract placeOf(request: FastifyRequest, referralId: string, session: PageSession): PagePlace;

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const http = context.switchToHttp();
    const request = http.getRequest<SessionRequest>();
    const referralId = asUuid((request.params as { id?: string }).id ?? '') ?? '';
    const [isPost, isKeeping] = [request.method === 'POST', request.routeOptions.url?.endsWith('/keep') === true];
    const session = await this.sessionOf(request, referralId, !isKeeping);

    if (!session?.isLive || isKeeping) {
      if (!isPost) throw isStaffPath(request.url) ? new SignInNeeded() : new PageError('notOpen');
      const isKept = session !== null && (await this.keepTyping(request, referralId, session));
      if (isKept && isKeeping) return true;
      throw new PageError(isKept ? 'keptSignedOut' : 'postedSignedOut');
    }

    const [{ principal, signedIn, csrfToken }, place] = [session, this.placeOf(request, referralId, session)];
    // The referral is loaded after a form has arrived, so that a slow sender does not act on an old copy.
    const posted = isPost ? await readPostedForm(session, request, http.getResponse()) : null;
    const referral = await this.referrals.get(principal, referralId);

    // What is posted is newer than anything that was kept.
    if (posted && place.typingKey !== null) await this.unsavedForms.discard(principal, referralId, place.typingKey);
    const kept =
      posted || place.typingKey === null ? null : await this.unsavedForms.find(principal, referral, place.typingKey);

    request.referralPath = place.path;
    request.pageContext = {
      principal,
      signedIn,
      csrfToken,
      referral,
      ...place,
      ...(posted ?? { answers: kept ?? {}, file: NO_FILE }),
      isRestored: kept !== null,
    };
    return true;
  }

  /**
   * Saves the posted typing, and returns whether it was saved. A recently ended session may still do this, and nothing
   * else, because a computer that was asleep cannot post in time.
   */
  private async keepTyping(request: FastifyRequest, referralId: string, session: PageSession): Promise<boolean> {
    const { typingKey } = this.placeOf(request, referralId, session);
    if (typingKey === null || isFileForm(request)) return false;
    const answers = await readAnswers(request);
    const typed = userAnswersIn(answers);
    if (!typed || !(await session.acceptsCsrfToken(answers.csrf ?? ''))) return false;
    await this.unsavedForms.keep(session.principal, referralId, typingKey, typed);
    return true;
  }
}
