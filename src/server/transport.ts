import { readFileSync } from 'node:fs';
import type { ServerOptions } from 'node:http';
import type { ServerOptions as SecureServerOptions } from 'node:https';
import { createSecureContext, type SecureContextOptions, type Server } from 'node:tls';
import type { INestApplication } from '@nestjs/common';
import { OperatorError } from '../platform/config/operator-error';
import { isLoopback, isSecure } from '../platform/config/secure-url';
import type { Settings } from '../platform/config/settings';
import { errorCode } from '../platform/database/failures';
import { UPLOAD_TIME_LIMIT_MS } from '../platform/http/deadline';
import { Log } from '../platform/http/log';

// How requests reach the service: over its own TLS, or through a proxy that ends TLS.

function readCertificate({ cert, key }: NonNullable<Settings['tls']>): SecureContextOptions {
  const contentsOf = (setting: string, path: string): Buffer => {
    try {
      return readFileSync(path);
    } catch (error) {
      throw new OperatorError(`The file at ${setting} could not be read (${errorCode(error) ?? 'unknown cause'}).`);
    }
  };
  const options = {
    cert: contentsOf('EERS_TLS_CERT', cert),
    key: contentsOf('EERS_TLS_KEY', key),
    minVersion: 'TLSv1.2',
  } as const;
  try {
    createSecureContext(options);
  } catch {
    throw new OperatorError(
      'EERS_TLS_CERT and EERS_TLS_KEY must be a PEM certificate and its own key, with no passphrase.',
    );
  }
  return options;
}

/** Reloads the certificate on SIGHUP. If the new one is invalid, the old one stays in use. */
export function renewOnHangUp(app: INestApplication, { tls }: Settings): void {
  if (!tls) return;
  process.on('SIGHUP', () => {
    try {
      (app.getHttpServer() as Server).setSecureContext(readCertificate(tls));
      app.get(Log).info('The certificate has been read again.');
    } catch (error) {
      app.get(Log).warn(`The old certificate stays. ${(error as Error).message}`);
    }
  });
}

export function nodeServerOptions({
  tls,
  slowSenderMs,
}: Settings): { http: ServerOptions } | { https: SecureServerOptions } {
  const limits = {
    headersTimeout: slowSenderMs,
    requestTimeout: UPLOAD_TIME_LIMIT_MS,
    connectionsCheckingInterval: 1000,
  };
  return tls ? { https: { ...limits, handshakeTimeout: slowSenderMs, ...readCertificate(tls) } } : { http: limits };
}

/** Throws if the settings would send patient data over a network unencrypted. Returns a warning, if any. */
export function checkTransport({ publicUrl, host, tls, trustedProxies, allowPlainHttp }: Settings): string | null {
  const url = new URL(publicUrl);
  if (tls && url.protocol === 'http:')
    throw new OperatorError('With EERS_TLS_CERT, EERS_PUBLIC_URL must start with https.');
  if (!isSecure(url)) {
    if (allowPlainHttp) return 'Referrals cross the network in plain HTTP. Use fictional patients only.';
    throw new OperatorError(
      `${url.origin} is plain HTTP, and the standard demands HTTPS. Set EERS_TLS_CERT and EERS_TLS_KEY, or set ` +
        'EERS_PUBLIC_URL to a TLS proxy and name it in EERS_TRUSTED_PROXIES. ' +
        'For a trial with fictional patients, set EERS_ALLOW_PLAIN_HTTP=true.',
    );
  }
  if (tls || trustedProxies.length > 0) return null;
  if (url.protocol === 'https:') {
    return 'Name your TLS proxy in EERS_TRUSTED_PROXIES. Until then, the audit trail and the limit on bad keys see only its address.';
  }
  return isLoopback(host) ? null : 'HOST lets other machines connect in plain HTTP. Use fictional patients only.';
}
