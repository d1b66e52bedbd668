import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { MalformedForm } from '../http/file-form';
import { Log } from '../http/log';
import { BodyCutShort, BodyTooLarge } from '../http/request-body';
import { ERROR_PAGES, PageError } from './page-error';
import { Pages } from './pages';
import { visitOf } from './visit';

function pageFor(error: unknown): keyof typeof ERROR_PAGES | null {
  if (error instanceof PageError) return error.page;
  if (error instanceof BodyTooLarge) return 'tooLarge';
  return error instanceof BodyCutShort || error instanceof MalformedForm ? 'formExpired' : null;
}

/** Gives every failure as a page that says what to do next. */
@Catch()
export class PageErrorFilter implements ExceptionFilter {
  constructor(
    private readonly pages: Pages,
    private readonly log: Log,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const request = http.getRequest<FastifyRequest>();
    const known = pageFor(error);
    const { status, ...words } = known
      ? ERROR_PAGES[known]
      : { ...ERROR_PAGES.failed, status: this.log.fault(request, error) };
    this.pages.send(http.getResponse(), 'problem', { ...words, path: visitOf(request)?.path }, status);
  }
}
