import type { FastifyRequest } from 'fastify';

/** A header's value, or null if it is absent or empty. */
export function header(request: FastifyRequest, name: string): string | null {
  const value = request.headers[name];
  return typeof value === 'string' && value !== '' ? value : null;
}

export const charsetIn = (contentType: string): string | undefined =>
  /\bcharset\s*=\s*["']?([^\s"';,]+)/i.exec(contentType)?.[1];

export const charsetOf = (request: FastifyRequest): string | undefined =>
  charsetIn(header(request, 'content-type') ?? '');

const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"\s*(?=;|$)|([^;]*))/gs;

/**
 * The parameters of a header such as `Content-Type`, by their names in lower case. Senders leave out quotes that the
 * standard demands, and do not escape the backslashes in a Windows path, so both are read as they were meant.
 */
export function parametersOf(value: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of value.matchAll(PARAMETER)) {
    const text =
      quoted?.replace(/\\(["\\])/g, '$1') ?? bare.replace(/(?<![ \t])[ \t]+$/, '').replace(/^"(.*)"$/s, '$1');
    if (!parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), text);
  }
  return parameters;
}
