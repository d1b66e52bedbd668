import type { FastifyRequest } from 'fastify';

/** A header's value, or null if it is absent or empty. */
export function header(request: FastifyRequest, name: string): string | null {
  const value = request.headers[name];
  return typeof value === 'string' && value !== '' ? value : null;
}

export const charsetOf = (request: FastifyRequest): string | undefined =>
  /\bcharset\s*=\s*["']?([^\s"';,]+)/i.exec(header(request, 'content-type') ?? '')?.[1];
