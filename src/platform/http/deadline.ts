import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';

/** Enough for the largest file at a megabit a second. No request is given longer. */
export const UPLOAD_TIME_LIMIT_MS = 15 * 60_000;

const deadlines = new WeakMap<IncomingMessage, NodeJS.Timeout>();

/** Drops a sender whose body has stalled. Node has one limit for every route, and that must be the uploads'. */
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
