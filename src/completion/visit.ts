import { createHmac, timingSafeEqual } from 'node:crypto';
import { type CanActivate, createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { ReferralLinks } from '../access/referral-links';
import { Settings } from '../config/settings';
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
}

type VisitRequest = FastifyRequest<{ Params: { id?: string } }> & { visit?: Visit };

export const visitOf = (request: FastifyRequest): Visit | undefined => (request as VisitRequest).visit;

export const ThisVisit = createParamDecorator((_data, context) => visitOf(context.switchToHttp().getRequest()));

@Injectable()
export class VisitGuard implements CanActivate {
  constructor(
    private readonly links: ReferralLinks,
    private readonly referrals: Referrals,
    private readonly settings: Settings,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<VisitRequest>();
    const id = asUuid(request.params.id ?? '');
    const session = request.cookies[SESSION_COOKIE];
    if (!id || !session || !(await this.links.admits(session, id))) throw new PageError('notOpen');

    const csrfToken = createHmac('sha256', session).update('csrf').digest('base64url');
    const answers = request.method === 'POST' ? await readForm(request, csrfToken) : {};
    request.visit = {
      referral: await this.referrals.get(id),
      path: referralPath(this.settings, id),
      csrfToken,
      answers,
    };
    return true;
  }
}

async function readForm(request: FastifyRequest, csrfToken: string): Promise<Answers> {
  const answers: Answers = Object.fromEntries(
    new URLSearchParams((await readBody(request, MAX_FORM_BYTES)).toString()),
  );
  const [sent, expected] = [Buffer.from(answers.csrf ?? ''), Buffer.from(csrfToken)];
  if (sent.length !== expected.length || !timingSafeEqual(sent, expected)) throw new PageError('formExpired');
  return answers;
}
