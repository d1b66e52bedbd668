import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';

/** The longest time that any request is given. It is enough for the largest file at one megabit a second. */
export const UPLOAD_TIME_LIMIT_MS = 15 * 60_000;

const deadlines = new WeakMap<IncomingMessage, NodeJS.Timeout>();

/**
 * Closes the connection if the body has not arrived in time. Node's own timeout applies to every route, so it has to be
 * long enough for uploads.
 */
export function startDeadline({ raw, headers }: FastifyRequest, limitMs: number): void {
  if (!headers['content-length'] && !headers['transfer-encoding']) return;
  const timer = setTimeout(() => {
    if (!raw.complete) raw.socket.destroy();
  }, limitMs).unref();
  deadlines.set(raw, timer);
  raw.once('close', () => {
    clearTimeout(timer);
  });
}

export function allowTimeForUpload({ raw }: FastifyRequest): void {
  clearTimeout(deadlines.get(raw));
}
