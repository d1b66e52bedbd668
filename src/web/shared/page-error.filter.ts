import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Log } from '../../platform/http/log';
import { MalformedForm } from '../../platform/http/malformed-form';
import { BodyCutShort, BodyTooLarge } from '../../platform/http/request-body';
import { UnreadableText } from '../../platform/text/decode-text';
import { visitOf } from '../referrer/session.guard';
import { ERROR_PAGES, PageError } from './page-error';
import { PageRenderer } from './page-renderer';

function pageFor(error: unknown): { status: number; title: string; advice: string } | null {
  if (error instanceof PageError) return ERROR_PAGES[error.page];
  if (error instanceof BodyTooLarge) return ERROR_PAGES.tooLarge;
  if (error instanceof BodyCutShort) return ERROR_PAGES.formExpired;
  if (error instanceof MalformedForm || error instanceof UnreadableText) {
    return { ...ERROR_PAGES.formExpired, status: 400, advice: `${error.message} Go back and try again.` };
  }
  return null;
}

/** Gives every failure as a page that says what to do next. */
@Catch()
export class PageErrorFilter implements ExceptionFilter {
  constructor(
    private readonly pages: PageRenderer,
    private readonly log: Log,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const request = http.getRequest<FastifyRequest>();
    const { status, ...words } = pageFor(error) ?? { ...ERROR_PAGES.failed, status: this.log.fault(request, error) };
    this.pages.send(http.getResponse(), 'problem', { ...words, path: visitOf(request)?.path }, status);
  }
}
