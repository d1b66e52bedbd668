import type { FastifyReply } from 'fastify';
import { STANDARD_VERSION } from '../platform/openapi/version';
import { DOCS_PATH } from './openapi';

// The clinician's pages run only our own scripts, which talk only to us.
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src 'self' data:; media-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
// Swagger UI needs its own scripts and inline styles.
const DOCS_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

const FOR_ALL = {
  'accept-version': STANDARD_VERSION,
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  // `includeSubDomains` is left out, because it would affect the operator's other hosts.
  'strict-transport-security': 'max-age=31536000',
};

const FOR_BROWSERS = {
  'referrer-policy': 'no-referrer',
  'x-frame-options': 'DENY',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'x-dns-prefetch-control': 'off',
};

export function setCommonHeaders(reply: FastifyReply): void {
  const { id, url, headers } = reply.request;
  reply.headers(FOR_ALL).header('x-request-id', id);
  // Browser headers are skipped for a request with an API key. They would be most of a status response's size.
  if (headers['api-key']) return;
  reply.headers(FOR_BROWSERS).header('content-security-policy', url.startsWith(DOCS_PATH) ? DOCS_POLICY : PAGE_POLICY);
}
