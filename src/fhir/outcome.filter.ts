import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { OperationOutcome } from 'fhir/r4';
import { RETRY_AFTER_SECONDS, TooManyRequests } from '../access/rate-limit';
import { Log } from '../http/log';

export const FHIR_JSON = 'application/fhir+json';

const ISSUE_CODES = { 401: 'login', 404: 'not-found', 429: 'throttled', 500: 'exception', 503: 'transient' } as const;

export class FhirError extends Error {
  constructor(
    readonly status: keyof typeof ISSUE_CODES,
    diagnostics: string,
  ) {
    super(diagnostics);
  }
}

/** Gives every failure as an OperationOutcome. */
@Catch()
export class OutcomeFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const { status, message } = this.asFhirError(error, http.getRequest());
    const outcome: OperationOutcome = {
      resourceType: 'OperationOutcome',
      issue: [{ severity: 'error', code: ISSUE_CODES[status], diagnostics: message }],
    };
    const reply = http.getResponse<FastifyReply>();
    if (status === 401) reply.header('WWW-Authenticate', 'Bearer');
    if (status === 429) reply.header('Retry-After', RETRY_AFTER_SECONDS);
    reply.status(status).type(FHIR_JSON).send(outcome);
  }

  private asFhirError(error: unknown, request: FastifyRequest): FhirError {
    if (error instanceof FhirError) return error;
    if (error instanceof TooManyRequests) return new FhirError(429, error.message);
    return new FhirError(this.log.fault(request, error), 'The request failed. Try again, or quote its X-Request-ID.');
  }
}
