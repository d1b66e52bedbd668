import { isSecure } from '../config/secure-url';
import type { Reader } from './reader';
import { oneLine } from './text';

const line = oneLine(500);

const address = (expected: string, tidy: (url: URL) => string | null): Reader<string> => ({
  schema: line.schema,
  read(sent, context) {
    const written = line.read(sent, context);
    if (written === null) return null;
    const url = URL.canParse(written) && !/\s/.test(written) ? new URL(written) : null;
    const value = url && isSecure(url) && !url.username && !url.password && !url.hash ? tidy(url) : null;
    return value ?? context.refuse(`Must be ${expected}, with https (or http on loopback) and no login.`);
  },
});

/** These readers check the URLs that an operator gives us to call. */

export const callableUrl = address('a URL', ({ href }) => href);

export const baseUrl = address('a URL with no query', (url) =>
  url.search ? null : url.origin + url.pathname.replace(/\/+$/, ''),
);

export const origin = address('an origin with no path', (url) => (url.href === `${url.origin}/` ? url.origin : null));
