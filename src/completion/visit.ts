import { createHmac, timingSafeEqual } from 'node:crypto';
import { type CanActivate, createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BrowserSessions } from '../access/browser-sessions';
import { Settings } from '../config/settings';
import { type ArrivingFile, isFileForm, NO_FILE, openFileForm } from '../http/file-form';
import { readBody } from '../http/request-body';
import { asUuid } from '../http/uuid';
import type { Referral } from '../referrals/referral.entity';
import { Referrals } from '../referrals/referrals';
import { referralPath } from './addresses';
import { PageError } from './page-error';

export const SESSION_COOKIE = 'eers_session';

// Room for the longest text that a PMS can send, once percent-encoded.
const MAX_FORM_BYTES = 4 * 1024 * 1024;

export type Answers = Record<string, string | undefined>;

/** One request from a browser that has shown its right to one referral. */
export interface Visit {
  referral: Referral;
  path: string;
  csrfToken: string;
  /** What was posted, by the name of its control. */
  answers: Answers;
  /** Still to be read. Our forms put it last, so the CSRF token is checked before a byte of it is stored. */
  file: ArrivingFile;
}

type VisitRequest = FastifyRequest<{ Params: { id?: string } }> & { visit?: Visit };

export const visitOf = (request: FastifyRequest): Visit | undefined => (request as VisitRequest).visit;

export const ThisVisit = createParamDecorator((_data, context) => visitOf(context.switchToHttp().getRequest()));

@Injectable()
export class VisitGuard implements CanActivate {
  constructor(
    private readonly sessions: BrowserSessions,
    private readonly referrals: Referrals,
    private readonly settings: Settings,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const http = context.switchToHttp();
    const request = http.getRequest<VisitRequest>();
    const isPost = request.method === 'POST';
    const id = asUuid(request.params.id ?? '');
    const session = request.cookies[SESSION_COOKIE];
    if (!id || !session || !(await this.sessions.admits(session, id))) {
      throw new PageError(isPost ? 'postedSignedOut' : 'notOpen');
    }

    const csrfToken = createHmac('sha256', session).update('csrf').digest('base64url');
    const posted = isPost ? await readForm(request, http.getResponse(), csrfToken) : { answers: {}, file: NO_FILE };
    request.visit = {
      referral: await this.referrals.get(id),
      path: referralPath(this.settings, id),
      csrfToken,
      ...posted,
    };
    return true;
  }
}

export const readAnswers = async (request: FastifyRequest, maxBytes: number): Promise<Answers> =>
  Object.fromEntries(new URLSearchParams((await readBody(request, maxBytes)).toString()));

async function readForm(
  request: FastifyRequest,
  reply: FastifyReply,
  csrfToken: string,
): Promise<Pick<Visit, 'answers' | 'file'>> {
  const form = isFileForm(request) ? await openFileForm(request, reply) : null;
  const answers: Answers = form ? Object.fromEntries(form.fields) : await readAnswers(request, MAX_FORM_BYTES);
  const [sent, expected] = [Buffer.from(answers.csrf ?? ''), Buffer.from(csrfToken)];
  if (sent.length !== expected.length || !timingSafeEqual(sent, expected)) throw new PageError('formExpired');
  return { answers, file: form?.file ?? NO_FILE };
}
