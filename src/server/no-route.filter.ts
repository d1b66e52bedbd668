import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { PageError } from '../completion/page-error';
import { PageErrorFilter } from '../completion/page-error.filter';
import { noSuchAddress } from '../fhir/fhir-error';
import { sendOutcome } from '../fhir/outcome.filter';
import { FHIR_PATH } from '../fhir/resources';
import { prefersHtml } from '../http/accept';
import { ApiError, ERRORS } from '../intake/api-error';
import { ApiErrorFilter } from '../intake/api-error.filter';

/** Takes what no controller did, so that Nest's own answers, which repeat the URL, never go out. */
@Catch()
export class NoRouteFilter implements ExceptionFilter {
  constructor(
    private readonly asJson: ApiErrorFilter,
    private readonly asPage: PageErrorFilter,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const { headers, url } = host.switchToHttp().getRequest<FastifyRequest>();
    const noRoute = error instanceof HttpException && error.getStatus() < 500;
    if (noRoute && url.startsWith(`${FHIR_PATH}/`)) sendOutcome(host.switchToHttp().getResponse(), noSuchAddress());
    else if (prefersHtml(headers.accept)) this.asPage.catch(noRoute ? new PageError('notFound') : error, host);
    else this.asJson.catch(noRoute ? new ApiError(ERRORS.noSuchRoute) : error, host);
  }
}
