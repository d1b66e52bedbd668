import type { FastifyRequest } from 'fastify';

export class BodyTooLarge extends Error {}
export class BodyCutShort extends Error {}

/**
 * Reads the body of a request. The server parses none by itself, so nothing is read for a caller that a guard refused.
 * Past the limit the rest is discarded as it arrives: closing the socket instead would lose the caller our answer.
 */
export function readBody({ raw, headers }: FastifyRequest, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => {
      raw.removeAllListeners('data').resume();
      reject(new BodyTooLarge(`The body is over the limit of ${maxBytes} bytes.`));
    };
    const cutShort = (): void => {
      reject(new BodyCutShort('The connection closed before the whole body arrived.'));
    };
    const chunks: Buffer[] = [];
    let size = 0;

    if (raw.destroyed) cutShort();
    else if (Number(headers['content-length']) > maxBytes) refuse();
    else {
      raw.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > maxBytes) refuse();
        else chunks.push(chunk);
      });
      raw.on('end', () => {
        resolve(Buffer.concat(chunks));
      });
      raw.on('error', cutShort);
    }
  });
}
