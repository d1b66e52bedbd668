import type { FastifyRequest } from 'fastify';
import { charsetOf, header } from '../../platform/http/header';
import { readBody } from '../../platform/http/request-body';
import { decodeText } from '../../platform/text/decode-text';
import { FhirError } from './fhir-error';

/** Reads a FHIR request's parameters and body. */

export const FHIR_JSON = 'application/fhir+json';

export const queryOf = ({ url }: FastifyRequest): URLSearchParams => new URLSearchParams(/\?(.*)/s.exec(url)?.[1]);

export const isLenient = (request: FastifyRequest): boolean =>
  /\bhandling\s*=\s*"?lenient/i.test(header(request, 'prefer') ?? '');

export async function readResource(request: FastifyRequest, maxBytes: number): Promise<unknown> {
  if (/xml|turtle/i.test(header(request, 'content-type') ?? '')) throw new FhirError(415, `Send ${FHIR_JSON}.`);
  const source = decodeText(await readBody(request, maxBytes), charsetOf(request));
  try {
    return JSON.parse(source);
  } catch {
    throw new FhirError(400, 'The body is not JSON.');
  }
}
