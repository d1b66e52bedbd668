import type { FastifyRequest } from 'fastify';
import type { Chunks } from './byte-reader';
import { compressionOf, inflate } from './content-encoding';

export class BodyTooLarge extends Error {}
export class BodyCutShort extends Error {}

const tooLarge = (maxBytes: number): Error => new BodyTooLarge(`The body is over the limit of ${maxBytes} bytes.`);

/**
 * Reads the body of a request, inflated if it was compressed. The server parses none by itself, so nothing is read for
 * a caller that a guard refused.
 */
export async function readBody(request: FastifyRequest, maxBytes: number): Promise<Buffer> {
  const compression = compressionOf(request.headers);
  if (!compression) return receive(request, maxBytes, () => tooLarge(maxBytes));
  // What does not compress grows a little.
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

/** Past the limit the rest is discarded as it arrives: closing the socket instead would lose the caller our answer. */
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
