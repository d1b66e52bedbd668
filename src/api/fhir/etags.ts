import type { FastifyRequest } from 'fastify';
import { header } from '../../platform/http/header';
import { FhirError, versionConflict } from './fhir-error';

// A proxy that compresses an answer marks its ETag, as in "1-gzip", "1--gzip", "1;gzip" or "1"-br, and may weaken it
// again. Our versions hold only letters and digits, so the mark cannot be mistaken for part of one.
const ETAG = /^(?:W\/)*([\da-z]+)(?:[-;:+._]+[a-z].*)?$/i;

/** The versions that an If-Match or If-None-Match header names. */
export const versionsIn = (etags: string | null): string[] =>
  (etags ?? '').split(',').flatMap((etag) => ETAG.exec(etag.replace(/["\\]/g, '').trim())?.[1] ?? []);

export function checkVersion(request: FastifyRequest, current: number): void {
  const etags = header(request, 'if-match');
  if (etags === null) throw new FhirError(400, 'An update needs If-Match, with the ETag of the version that you read.');
  if (!versionsIn(etags).includes(String(current))) throw versionConflict();
}
