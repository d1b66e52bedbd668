import type { FastifyRequest } from 'fastify';
import { readBody } from '../../platform/http/request-body';

// This leaves room for the longest text that a PMS can send, once percent-encoded.
const MAX_FORM_BYTES = 4 * 1024 * 1024;

/** What was posted, by the name of its control. */
export type Answers = Record<string, string | undefined>;

export const readAnswers = async (request: FastifyRequest, maxBytes = MAX_FORM_BYTES): Promise<Answers> =>
  Object.fromEntries(new URLSearchParams((await readBody(request, maxBytes)).toString()));

/** Returns the answers without the CSRF token and the version, or null if there are no others. */
export function userAnswersIn(answers: Answers): Answers | null {
  const typed = Object.entries(answers).filter(([name]) => name !== 'csrf' && name !== 'version');
  return typed.length > 0 ? Object.fromEntries(typed) : null;
}
