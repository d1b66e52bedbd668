import { once } from 'node:events';
import type { Readable } from 'node:stream';
import busboy, { type Busboy, type FileInfo } from 'busboy';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { allowTimeForUpload } from './deadline';
import { freeSpentBuffers } from './free-buffers';
import { BodyCutShort } from './request-body';

export class MalformedForm extends Error {}

export interface ArrivingFile {
  name: string | null;
  /** From `Content-Length`, so that a file far too large can be refused unread. */
  leastSize: number;
  /** Ends only once the whole form has arrived intact, and throws if it does not. */
  bytes: AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface FileForm {
  /** Those before the file at first. Those after it are here once its bytes have been read. */
  fields: [name: string, value: string][];
  /** Has no bytes if the form had no file. */
  file: ArrivingFile;
}

const LIMITS = { files: 1, fields: 20, fieldSize: 16 * 1024 };
// More than those fields, with their headers and boundaries, can come to.
const MAX_BYTES_BESIDE_FILE = 1024 * 1024;

export const NO_FILE: ArrivingFile = { name: null, leastSize: 0, bytes: [] };

export const isFileForm = ({ headers }: FastifyRequest): boolean =>
  /^multipart\/form-data\b/i.test(headers['content-type'] ?? '');

function parserFor(request: FastifyRequest): Busboy {
  try {
    if (isFileForm(request)) return busboy({ headers: request.headers, limits: LIMITS, defParamCharset: 'utf8' });
  } catch {
    // It has no boundary.
  }
  throw new MalformedForm('The body must be multipart/form-data, with a boundary.');
}

const asOurs = (error: unknown): Error =>
  error instanceof BodyCutShort || error instanceof MalformedForm
    ? error
    : new MalformedForm('The form is cut short, or is not valid multipart/form-data.');

/** Reads a multipart form as far as its one file, which is left for the caller to stream. */
export async function openFileForm(request: FastifyRequest, reply: FastifyReply): Promise<FileForm> {
  const { raw, headers } = request;
  const parser = parserFor(request);
  const fields: FileForm['fields'] = [];
  const cutShort = (): void => {
    if (!raw.complete) parser.destroy(new BodyCutShort('The connection closed before the whole file arrived.'));
  };
  let excess: string | undefined;
  parser.on('field', (name, value) => fields.push([name, value]));
  parser.on('filesLimit', () => (excess = 'Send one file in each request.'));
  parser.on('fieldsLimit', () => (excess = 'The form has too many fields.'));

  // Settles with the failure, not by rejecting, since a caller that has refused the file never asks.
  const failure = new Promise<Error | null>((resolve) => {
    parser.on('error', (error) => {
      resolve(asOurs(error));
    });
    parser.on('finish', () => {
      resolve(excess ? new MalformedForm(excess) : null);
    });
  });
  const started = once(parser, 'file').catch(() => null) as Promise<[string, Readable, Partial<FileInfo>] | null>;
  // A failure reaches the caller through `failure`, whether or not it is reading the file by then.
  parser.on('file', (_name, stream) => stream.on('error', () => undefined));

  // A browser reads no answer until it has sent everything, so after a refusal the rest is discarded as it arrives.
  reply.raw.once('close', () => raw.unpipe(parser).resume());
  raw.once('close', cutShort);
  if (raw.destroyed) cutShort();
  allowTimeForUpload(request);
  raw.on('data', freeSpentBuffers).pipe(parser);

  async function* rest(stream: Readable | null): AsyncGenerator<Buffer> {
    try {
      if (stream) yield* stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    } catch (error) {
      throw asOurs(error);
    }
    const error = await failure;
    if (error) throw error;
  }

  const [, stream = null, info = {}] = (await Promise.race([started, failure.then(() => null)])) ?? [];
  const leastSize = Number(headers['content-length'] ?? 0) - MAX_BYTES_BESIDE_FILE;
  return { fields, file: { name: info.filename ?? null, leastSize, bytes: rest(stream) } };
}
