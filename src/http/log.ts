import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Logger, pino } from 'pino';
import { Settings } from '../config/settings';
import { errorCode, isDatabaseAway } from '../database/failures';

/** Every log line is written here, from fields chosen here. Nothing that a caller sent is among them. */
@Injectable()
export class Log {
  private readonly logger: Logger;

  constructor({ logLevel }: Settings) {
    this.logger = pino({
      level: logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    });
  }

  info(message: string): void {
    this.logger.info(message);
  }

  warn(message: string): void {
    this.logger.warn(message);
  }

  /** The route's pattern stands in for the URL, which can hold a link's token. */
  request({ id, method, routeOptions }: FastifyRequest, { statusCode, elapsedTime }: FastifyReply): void {
    const route = routeOptions.url ?? null;
    this.logger.info({ requestId: id, method, route, status: statusCode, ms: Math.round(elapsedTime) }, 'request');
  }

  /** Records a failure of ours and gives the status to answer with. The message is left out: drivers quote data in it. */
  fault({ id }: FastifyRequest, error: unknown): 500 | 503 {
    const { name, message, stack = '' } = error instanceof Error ? error : new Error();
    const frames = stack
      .replace(message, '')
      .split('\n')
      .filter((line) => /^ {4}at .*:\d+:\d+\)?$/.test(line))
      .map((line) => line.trim());
    this.logger.error({ requestId: id, error: { name, code: errorCode(error), frames } }, 'fault');
    return isDatabaseAway(error) ? 503 : 500;
  }
}
