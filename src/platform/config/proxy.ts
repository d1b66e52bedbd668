import { OperatorError } from './operator-error';

/** The proxy for outgoing requests. */
export interface OutboundProxy {
  url: string;
  /** The hosts that are called directly, as `NO_PROXY` lists them. */
  except: string;
}

function hasReadableLogin({ username, password }: URL): boolean {
  try {
    decodeURIComponent(`${username}:${password}`);
    return true;
  } catch {
    return false;
  }
}

/**
 * Reads the proxy variables as curl does: the lower-case name wins, and the scheme is optional. No error message
 * repeats the URL's password.
 */
export function outboundProxyIn(environment: Record<string, string | undefined>): OutboundProxy {
  const valueOf = (name: string): string => environment[name.toLowerCase()] ?? environment[name] ?? '';
  const written = valueOf('HTTPS_PROXY');
  if (!written) throw new OperatorError('HTTPS_PROXY must be set when EERS_USE_PROXY is true.');
  const url = URL.parse(written.includes('://') ? written : `http://${written}`);
  if (
    !url ||
    !/^https?:$/.test(url.protocol) ||
    url.pathname !== '/' ||
    url.search ||
    url.hash ||
    !hasReadableLogin(url)
  ) {
    throw new OperatorError('HTTPS_PROXY must be an http or https URL with no path, and any login percent-encoded.');
  }
  return { url: url.href, except: valueOf('NO_PROXY') };
}
