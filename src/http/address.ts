import { isIP, isIPv4 } from 'node:net';
import type { FastifyRequest } from 'fastify';

/** The caller's IP address, as a declared proxy gives it. Some add a port, and any could pass on text that is no address. */
export function addressOf(request: FastifyRequest): string {
  const given = (request.ip as string | undefined) ?? '';
  if (isIPv4(given)) return given;
  const address = given.replace(/^(?:::ffff:)?([\d.]+)(?::\d+)?$|^\[(.+)\](?::\d+)?$/, '$1$2');
  return isIP(address) ? address : (request.socket.remoteAddress ?? 'unknown');
}
