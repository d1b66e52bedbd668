import { createParamDecorator } from '@nestjs/common';
import type { BrowserPrincipal } from '../../access/principal';
import type { IncomingFile } from '../../platform/http/file-form';
import type { Referral } from '../../referrals/referral.entity';
import { VersionConflict } from '../../referrals/referral.errors';
import type { Answers } from '../shared/form-answers';
import type { PageRequest } from '../shared/page-error.filter';

/** One request from a browser that has a live session for one referral. */
export interface PageContext {
  principal: BrowserPrincipal;
  referral: Referral;
  /** The address of the referral's own page. */
  path: string;
  /** The page whose form is being shown or posted, relative to `path`. */
  page: string | null;
  csrfToken: string;
  /** What was posted, or else what was kept when this page was left idle. */
  answers: Answers;
  isRestored: boolean;
  /** The file is still to be read. Our forms put it last, so the CSRF token is checked before any of it is stored. */
  file: IncomingFile;
}

export type SessionRequest = PageRequest & { pageContext?: PageContext };

/** The context that `SessionGuard` built. */
export const CurrentPage = createParamDecorator(
  (_data, context) => context.switchToHttp().getRequest<SessionRequest>().pageContext,
);

/**
 * Throws unless the form was posted from the referral's current version. An ended referral is not checked here, because
 * the service refuses it with its own error.
 */
export function refuseIfStale({ referral, answers }: PageContext): void {
  if (!referral.ending && Number(answers.version) !== referral.version) throw new VersionConflict();
}
