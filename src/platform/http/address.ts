import { isIP, isIPv4 } from 'node:net';
import type { FastifyRequest } from 'fastify';

/** An IPv6 address with no brackets keeps its last group unless that cannot be part of it. */
function withoutPort(hop: string): string {
  if (isIP(hop)) return hop;
  const address = /^\[(.+)\](?::\d+)?$/.exec(hop)?.[1] ?? hop.replace(/:\d+$/, '');
  return isIP(address) ? address : hop;
}

/** Some proxies add a port to each address. Fastify would then not know a trusted proxy, and take it for the caller. */
export function removeForwardedPorts({ raw: { headers } }: FastifyRequest): void {
  const hops = headers['x-forwarded-for'];
  if (typeof hops !== 'string' || !/[:[]/.test(hops)) return;
  headers['x-forwarded-for'] = hops
    .split(',')
    .map((hop) => withoutPort(hop.trim()))
    .join();
}

/** The caller's IP address, as a declared proxy gives it. Any proxy could pass on text that is no address. */
export function addressOf(request: FastifyRequest): string {
  const given = (request.ip as string | undefined) ?? '';
  if (isIPv4(given)) return given;
  const address = given.replace(/^::ffff:([\d.]+\.\d+)$/i, '$1');
  return isIP(address) ? address : (request.socket.remoteAddress ?? 'unknown');
}
