import { type CanActivate, createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BrowserSessions, csrfTokenOf } from '../access/browser-sessions';
import { hashOf } from '../access/tokens';
import { type Actor, browserWith } from '../audit/actor';
import { Settings } from '../config/settings';
import { addressOf } from '../http/address';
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
  actor: Actor;
  path: string;
  csrfToken: string;
  /** What was posted, by the name of its control. */
  answers: Answers;
  /** Still to be read. Our forms put it last, so the CSRF token is checked before a byte of it is stored. */
  file: ArrivingFile;
}

type Posted = Pick<Visit, 'answers' | 'file'>;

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

    const posted: Posted = isPost ? await readForm(request, http.getResponse()) : { answers: {}, file: NO_FILE };
    if (isPost && !(await this.sessions.issued(posted.answers.csrf ?? '', id))) throw new PageError('formExpired');
    request.visit = {
      referral: await this.referrals.get(id),
      actor: browserWith('session', hashOf(session), addressOf(request)),
      path: referralPath(this.settings, id),
      csrfToken: csrfTokenOf(session),
      ...posted,
    };
    return true;
  }
}

export const readAnswers = async (request: FastifyRequest, maxBytes: number): Promise<Answers> =>
  Object.fromEntries(new URLSearchParams((await readBody(request, maxBytes)).toString()));

async function readForm(request: FastifyRequest, reply: FastifyReply): Promise<Posted> {
  if (!isFileForm(request)) return { answers: await readAnswers(request, MAX_FORM_BYTES), file: NO_FILE };
  const { fields, file } = await openFileForm(request, reply);
  return { answers: Object.fromEntries(fields), file };
}
