import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Logger, pino } from 'pino';
import { Settings } from '../config/settings';
import { errorCode, isDatabaseUnavailable } from '../database/failures';
import { LogOutput } from './log-output';

/** Writes every log line. The fields are chosen in this class, and never include anything that a caller sent. */
@Injectable()
export class Log {
  private readonly logger: Logger;
  // Dropped lines are logged as an error, because they may have reported an overdue referral or a failed delivery.
  private readonly output = new LogOutput((dropped) => {
    this.logger.error({ dropped }, 'log.dropped');
  });

  constructor({ logLevel }: Settings) {
    this.logger = pino(
      { level: logLevel, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
      this.output,
    );
  }

  get droppedLines(): number {
    return this.output.dropped;
  }

  info(message: string): void {
    this.logger.info(message);
  }

  warn(message: string): void {
    this.logger.warn(message);
  }

  /** Logs the route's pattern in place of the URL, which can contain a link's token. */
  request({ id, method, routeOptions }: FastifyRequest, { statusCode, elapsedTime }: FastifyReply): void {
    const route = routeOptions.url ?? null;
    this.logger.info({ requestId: id, method, route, status: statusCode, ms: Math.round(elapsedTime) }, 'request');
  }

  /** Logs a server error and returns the HTTP status to answer with. */
  fault({ id }: FastifyRequest, error: unknown): 500 | 503 {
    this.logger.error({ requestId: id, error: describeError(error) }, 'fault');
    return isDatabaseUnavailable(error) ? 503 : 500;
  }

  backgroundFault(task: string, error: unknown): void {
    this.logger.error({ chore: task, error: describeError(error) }, 'fault');
  }

  delivery(
    { id, referralId, receiver, event, state }: Record<'id' | 'referralId' | 'receiver' | 'event' | 'state', string>,
    result: string,
  ): void {
    const level = state === 'delivered' ? 'info' : state === 'failed' ? 'error' : 'warn';
    this.logger[level]({ deliveryId: id, referralId, receiver, event, state, result }, 'delivery');
  }

  traceFailed(result: string, referralId?: string): void {
    this.logger.warn({ referralId, result }, 'trace');
  }

  overdue(message: string, { referralId, kind, since }: Record<'referralId' | 'kind' | 'since', string>): void {
    this.logger.warn({ referralId, awaiting: kind, since }, message);
  }
}

/** Describes an error for the log. The message is left out, because database drivers quote data in it. */
function describeError(error: unknown): object {
  const { name, message, stack = '' } = error instanceof Error ? error : new Error();
  const frames = stack
    .replace(message, '')
    .split('\n')
    .filter((line) => /^ {4}at .*:\d+:\d+\)?$/.test(line))
    .map((line) => line.trim());
  return { name, code: errorCode(error), frames };
}
