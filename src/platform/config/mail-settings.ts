import { OperatorError } from './operator-error';
import { isLoopback, isSecure } from './secure-url';

/** The SMTP server that e-mail goes through. */
export interface MailSettings {
  host: string;
  port: number;
  /** `implicit` is TLS from the first byte, and `required` is STARTTLS. `optional` is allowed only on loopback. */
  tls: 'implicit' | 'required' | 'optional';
  user: string;
  password: string;
  oauth: { tokenUrl: string; clientId: string; scope: string | null; secret: string } | null;
  from: string;
}

export const MAIL_ADDRESS = /^(?=.{3,254}$)[\w.!#$%&'*+/=?^`{|}~-]+@[a-z\d-]+(\.[a-z\d-]+)+$/i;

type Environment = Record<string, string | undefined>;

function oauthIn(environment: Environment): MailSettings['oauth'] {
  const [tokenUrl, clientId, secret, scope] = ['TOKEN_URL', 'CLIENT_ID', 'CLIENT_SECRET', 'SCOPE'].map(
    (name) => environment[`EERS_SMTP_${name}`],
  );
  if (!(tokenUrl ?? clientId ?? secret ?? scope)) return null;
  if (!tokenUrl || !clientId || !secret)
    throw new OperatorError(
      'EERS_SMTP_TOKEN_URL, EERS_SMTP_CLIENT_ID and EERS_SMTP_CLIENT_SECRET must be set together.',
    );
  if (!URL.canParse(tokenUrl) || !isSecure(new URL(tokenUrl)))
    throw new OperatorError('EERS_SMTP_TOKEN_URL must be an https URL.');
  return { tokenUrl, clientId, secret, scope: scope ?? null };
}

// No message repeats the URL, because it holds a password.
function serverIn(text: string): Omit<MailSettings, 'oauth' | 'from'> {
  try {
    const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(text);
    if (/^smtps?:$/.test(protocol) && hostname && /^\/?(\?requireTLS=true)?$/.test(pathname + search + hash)) {
      const tls = protocol === 'smtps:' ? 'implicit' : isLoopback(hostname) && !search ? 'optional' : 'required';
      const login = { user: decodeURIComponent(username), password: decodeURIComponent(password) };
      return {
        host: hostname.replace(/^\[|\]$/g, ''),
        port: Number(port || (tls === 'implicit' ? 465 : 587)),
        tls,
        ...login,
      };
    }
  } catch {
    // A URL that cannot be read gets the error below.
  }
  throw new OperatorError(
    'EERS_SMTP_URL must be like smtp://user:password@host:587, or smtps://, with the login percent-encoded.',
  );
}

export function mailSettingsIn(environment: Environment): MailSettings | null {
  const { EERS_SMTP_URL: url, EERS_MAIL_FROM: from = '' } = environment;
  if (!url) return null;
  const [server, oauth] = [serverIn(url), oauthIn(environment)];
  if (!MAIL_ADDRESS.test(from))
    throw new OperatorError('EERS_MAIL_FROM must be the e-mail address to send from, when EERS_SMTP_URL is set.');
  return { ...server, user: server.user || (oauth ? from : ''), oauth, from };
}
