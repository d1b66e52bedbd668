import type { FastifyReply, FastifyRequest } from 'fastify';
import type { BrowserPrincipal, StaffPrincipal } from '../../access/principal';
import { type IncomingFile, isFileForm, NO_FILE, openFileForm } from '../../platform/http/file-form';
import type { SignedIn } from '../../staff/staff-session.service';
import { type Answers, readAnswers } from './form-answers';
import { PageError } from './page-error';

/** A browser's session, whether it came by a link or by signing in. */
export interface PageSession<P = BrowserPrincipal | StaffPrincipal> {
  principal: P;
  /** False if it ended within the last day. It may then keep its typing, and do nothing else. */
  isLive: boolean;
  signedIn: SignedIn | null;
  csrfToken: string;
  acceptsCsrfToken: (sent: string) => Promise<boolean>;
}

export interface PostedForm {
  answers: Answers;
  /** The file is still to be read. Our forms put it last, so the CSRF token is checked before any of it is stored. */
  file: IncomingFile;
}

export async function readPostedForm(
  session: PageSession,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<PostedForm> {
  const form = isFileForm(request) ? await openFileForm(request, reply) : null;
  const answers = form ? Object.fromEntries(form.fields) : await readAnswers(request);
  if (!(await session.acceptsCsrfToken(answers.csrf ?? ''))) throw new PageError('formExpired');
  return { answers, file: form?.file ?? NO_FILE };
}
