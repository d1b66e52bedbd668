import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export type Certificate = ReturnType<typeof makeCertificate>;

/** Makes a key and its certificate in the folder. With no issuer, it signs itself. */
export function makeCertificate(folder: string, name: string, issuer?: string, altNames = 'IP:127.0.0.1') {
  const [path, keyPath] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
  execFileSync(
    'openssl',
    [
      ...'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes'.split(' '),
      ...['-subj', `/CN=${name}`, '-addext', `subjectAltName=${altNames}`, '-out', path, '-keyout', keyPath],
      ...(issuer ? ['-CA', join(folder, `${issuer}.pem`), '-CAkey', join(folder, `${issuer}.key`)] : []),
    ],
    { stdio: 'ignore' },
  );
  return { path, cert: readFileSync(path, 'utf8'), key: readFileSync(keyPath, 'utf8') };
}
