import { PassThrough } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BadContentEncoding, compressionOf, inflate } from './content-encoding';
import { allowTimeForUpload } from './deadline';
import { MalformedForm } from './malformed-form';
import { BodyCutShort } from './request-body';

function arriving(request: FastifyRequest, reply: FastifyReply): AsyncIterable<Buffer> {
  const { raw } = request;
  // A failure reaches whoever reads next, and a caller that has refused the file never does.
  const stream = new PassThrough().on('error', () => undefined);
  const cutShort = (): void => {
    stream.destroy(new BodyCutShort('The connection closed before the whole file arrived.'));
  };
  // A browser reads no answer until it has sent everything, so after a refusal the rest is discarded as it arrives.
  reply.raw.once('close', () => {
    raw.unpipe(stream).resume();
    cutShort();
  });
  raw.once('close', () => {
    if (!raw.readableEnded) cutShort();
  });
  if (raw.destroyed) cutShort();
  allowTimeForUpload(request);
  return raw.pipe(stream);
}

/** The body of a large request as it arrives, inflated if it was compressed. The caller must limit its size. */
export async function* uploadStream(request: FastifyRequest, reply: FastifyReply): AsyncGenerator<Buffer> {
  try {
    const compression = compressionOf(request.headers);
    const source = arriving(request, reply);
    yield* compression ? inflate(source, compression) : source;
  } catch (error) {
    throw error instanceof BadContentEncoding ? new MalformedForm(error.message) : error;
  }
}
