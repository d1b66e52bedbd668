import helmet from '@fastify/helmet';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { STANDARD_VERSION } from '../standard/version';
import { DOCS_PATH } from './openapi';

// The clinician's pages run no script at all.
const PAGE_POLICY =
  "default-src 'none'; style-src 'self'; img-src 'self' data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
// Swagger UI needs its own scripts and inline styles.
const DOCS_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

export function setCommonHeaders(reply: FastifyReply): void {
  const { id, url } = reply.request;
  reply.headers({
    'Accept-Version': STANDARD_VERSION,
    'X-Request-ID': id,
    'Cache-Control': 'no-store',
    'Content-Security-Policy': url.startsWith(DOCS_PATH) ? DOCS_POLICY : PAGE_POLICY,
  });
}

export async function useHeaders(server: FastifyInstance): Promise<void> {
  await server.register(helmet, {
    contentSecurityPolicy: false,
    xFrameOptions: { action: 'deny' },
    // The operator's other hosts are not ours to speak for.
    strictTransportSecurity: { includeSubDomains: false },
  });
  server.addHook('onRequest', (_request, reply, done) => {
    setCommonHeaders(reply);
    done();
  });
}
