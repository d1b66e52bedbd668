import { createPrivateKey, type KeyObject } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { OperatorError } from '../platform/config/operator-error';
import { canSignJwts } from '../platform/config/signing-key';

/** Reads a private key from standard input. Returns null unless it is PEM with no passphrase. */
export async function readPrivateKey(): Promise<KeyObject | null> {
  if (process.stdin.isTTY) console.error('Paste the private key, then Enter and Ctrl-D.');
  const pem = await text(process.stdin);
  try {
    return createPrivateKey(pem);
  } catch {
    return null;
  }
}

export const asPem = (key: KeyObject): string => key.export({ type: 'pkcs8', format: 'pem' }).toString();

/** Reads a key that can sign our JWTs, and returns it as PEM. */
export async function readSigningKey(): Promise<string> {
  const key = await readPrivateKey();
  if (key && canSignJwts(key)) return asPem(key);
  throw new OperatorError('Give an RSA private key of 2048 bits or more on standard input, as PEM with no passphrase.');
}
