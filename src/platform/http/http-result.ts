import type { CookieSerializeOptions } from '@fastify/cookie';
import { type NestInterceptor, UseInterceptors } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { map } from 'rxjs';

/** What a controller returns when its status or headers depend on the request. */
export interface HttpResult {
  status?: number;
  /** A null value removes a header that every response has by default. */
  headers?: Record<string, string | number | null>;
  cookie?: { name: string; value: string; options: CookieSerializeOptions };
  body?: string | object;
}

export const redirectTo = (location: string): HttpResult => ({ status: 303, headers: { Location: location } });

export const withHeaders = (result: HttpResult, headers: HttpResult['headers']): HttpResult => ({
  ...result,
  headers: { ...result.headers, ...headers },
});

/** Sets everything but the body on the reply, and returns the body. */
function prepare(reply: FastifyReply, { status, headers = {}, cookie, body }: HttpResult): HttpResult['body'] {
  if (status !== undefined) reply.status(status);
  for (const [name, value] of Object.entries(headers)) {
    if (value === null) reply.removeHeader(name);
    else reply.header(name, value);
  }
  if (cookie) reply.setCookie(cookie.name, cookie.value, cookie.options);
  return body;
}

/** Sends a result directly. Exception filters need this, because they cannot return a value. */
export function sendResult(reply: FastifyReply, result: HttpResult): void {
  reply.send(prepare(reply, result));
}

const interceptor: NestInterceptor<HttpResult, HttpResult['body']> = {
  intercept: (context, next) =>
    next.handle().pipe(map((result) => prepare(context.switchToHttp().getResponse(), result))),
};

/** Marks a controller or a route whose handlers return an `HttpResult`. */
export const ReturnsHttpResult = (): ClassDecorator & MethodDecorator => UseInterceptors(interceptor);
