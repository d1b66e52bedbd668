import type { FastifyRequest } from 'fastify';
import type { Chunks } from './byte-reader';
import { compressionOf, inflate } from './content-encoding';

export class BodyTooLarge extends Error {}
export class BodyCutShort extends Error {}

const tooLarge = (maxBytes: number): Error => new BodyTooLarge(`The body is over the limit of ${maxBytes} bytes.`);

/**
 * Reads a request's body, and inflates it if it was compressed. The server parses no body automatically, so nothing is
 * read from a caller that a guard refused.
 */
export async function readBody(request: FastifyRequest, maxBytes: number): Promise<Buffer> {
  const compression = compressionOf(request.headers);
  if (!compression) return receive(request, maxBytes, () => tooLarge(maxBytes));
  // Incompressible data grows a little when it is compressed, so the limit has a margin.
  const compressed = await receive(request, maxBytes * 1.25, () => tooLarge(maxBytes));
  return collect(inflate([compressed], compression), maxBytes, () => tooLarge(maxBytes));
}

export async function collect(source: Chunks, maxBytes: number, refusal: () => Error): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > maxBytes) throw refusal();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/**
 * Buffers the raw body. Past the limit, the rest is read and discarded, because closing the socket would stop the
 * caller from receiving our response.
 */
function receive({ raw, headers }: FastifyRequest, maxBytes: number, refusal: () => Error): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => {
      raw.removeAllListeners('data').resume();
      reject(refusal());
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
