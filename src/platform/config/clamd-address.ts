import { resolve } from 'node:path';
import { z } from 'zod';

export type ClamdAddress = { path: string } | { host: string; port: number };

/** Reads a socket's path, which has a slash in it, or `host:port`. */
export const clamdAddress = z.string().transform((text, context): ClamdAddress => {
  if (text.includes('/') && !text.includes('://')) return { path: resolve(text) };
  const [, host = '', port] = /^([\w.-]+|\[[\da-f:.]+\]):(\d{1,5})$/i.exec(text) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65535) return { host: host.replace(/^\[|\]$/g, ''), port: Number(port) };
  context.addIssue('must be a socket’s path, such as /run/clamav/clamd.ctl, or host:port');
  return z.NEVER;
});
