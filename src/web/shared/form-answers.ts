import type { FastifyRequest } from 'fastify';
import { readBody } from '../../platform/http/request-body';
import { ParseContext } from '../../platform/parsing/parse-context';
import type { Reader } from '../../platform/parsing/reader';
import { InvalidInput } from '../../referrals/referral.errors';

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

/** Returns a request's query. A name that is repeated, or a value with a control character, counts as absent. */
export const queryOf = ({ query }: FastifyRequest): Answers =>
  Object.fromEntries(
    Object.entries(query as object).filter(
      (entry): entry is [string, string] => typeof entry[1] === 'string' && !/\p{Cc}/u.test(entry[1]),
    ),
  );

/** Builds `?a=b` from the values that are set, or nothing if none is. */
export function queryString(values: Record<string, string | number | null | undefined>): string {
  const text = new URLSearchParams(
    Object.entries(values).flatMap(([name, value]): [string, string][] => (value ? [[name, String(value)]] : [])),
  ).toString();
  return text && `?${text}`;
}

export const pageNumberIn = ({ page = '' }: Answers): number => (/^[1-9]\d{0,4}$/.test(page) ? Number(page) : 1);

/** Reads some answers with the API's readers, and throws every problem. Each is required. */
export function readRequired<Name extends string>(
  answers: Answers,
  questions: Record<Name, [reader: Reader<string>, whenWrong: string]>,
): Record<Name, string> {
  const read = Object.entries<[Reader<string>, string]>(questions).map(([field, [reader, message]]) => ({
    field,
    message,
    value: reader.read(answers[field], new ParseContext()),
  }));
  const problems = read.filter(({ value }) => value === null).map(({ field, message }) => ({ field, message }));
  if (problems.length > 0) throw new InvalidInput(problems);
  return Object.fromEntries(read.map(({ field, value }) => [field, value])) as Record<Name, string>;
}
