import { isIP, isIPv4 } from 'node:net';
import type { FastifyRequest } from 'fastify';

/** Removes the port from an address. An IPv6 address without brackets is left alone if it is valid as it stands. */
function withoutPort(hop: string): string {
  if (isIP(hop)) return hop;
  const address = /^\[(.+)\](?::\d+)?$/.exec(hop)?.[1] ?? hop.replace(/:\d+$/, '');
  return isIP(address) ? address : hop;
}

/**
 * Removes the ports that some proxies add in X-Forwarded-For. With a port, Fastify would not recognise a trusted proxy,
 * and would take it for the caller.
 */
export function removeForwardedPorts({ raw: { headers } }: FastifyRequest): void {
  const hops = headers['x-forwarded-for'];
  if (typeof hops !== 'string' || !/[:[]/.test(hops)) return;
  headers['x-forwarded-for'] = hops
    .split(',')
    .map((hop) => withoutPort(hop.trim()))
    .join();
}

/**
 * Returns the caller's IP address, as a trusted proxy reports it. If the proxy passed on text that is not an address,
 * the socket's address is used.
 */
export function addressOf(request: FastifyRequest): string {
  const given = (request.ip as string | undefined) ?? '';
  if (isIPv4(given)) return given;
  const address = given.replace(/^::ffff:([\d.]+\.\d+)$/i, '$1');
  return isIP(address) ? address : (request.socket.remoteAddress ?? 'unknown');
}
