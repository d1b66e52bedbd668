import type { IncomingHttpHeaders } from 'node:http';
import { pipeline, type Transform } from 'node:stream';
import { createGunzip, createInflate, createInflateRaw, type Zlib } from 'node:zlib';
import { errorCode } from '../database/failures';
import { UnreadableText } from '../text/decode-text';
import { ByteReader, type Chunks } from './byte-reader';

export class BadContentEncoding extends UnreadableText {}

export type Compression = 'gzip' | 'deflate';

// Some clients name their charset or their media type in this header. Their bodies are not compressed.
const UNCOMPRESSED =
  /^(|identity|none|binary|chunked|[78]bit|utf-?(8|16.*)|(us-)?ascii|iso-?8859-\d+|(windows-|cp)\d+|(text\/|application\/json).*)$/;

/** Returns the compression that `Content-Encoding` declares, or null. Throws if the compression is unsupported. */
export function compressionOf({ 'content-encoding': declared }: IncomingHttpHeaders): Compression | null {
  if (declared === undefined) return null;
  const names = declared.split(',').map((name) => name.trim().toLowerCase());
  const coding = names.filter((name) => !UNCOMPRESSED.test(name)).join();
  if (coding === '') return null;
  if (coding === 'gzip' || coding === 'x-gzip') return 'gzip';
  if (coding === 'deflate') return 'deflate';
  throw new BadContentEncoding('Content-Encoding must be gzip or deflate, or be left out.');
}

/**
 * Detects a zlib header by its RFC 1950 checksum. HTTP's "deflate" should have one, but .NET and others leave it out.
 */
const hasZlibHeader = (start: Buffer): boolean =>
  start.length === 2 && (start.readUInt8() & 0x8f) === 8 && start.readUInt16BE() % 31 === 0;

function inflaterFor(compression: Compression, start: Buffer): Transform & Zlib {
  if (compression === 'gzip') return createGunzip();
  return hasZlibHeader(start) ? createInflate() : createInflateRaw();
}

/** Inflates only as much as is read, so the caller's limit on size also limits the work. */
export async function* inflate(source: Chunks, compression: Compression): AsyncGenerator<Buffer> {
  const reader = new ByteReader(source);
  const start = await reader.peek(2);
  if (start.length === 0) return;

  const damaged = (): Error =>
    new BadContentEncoding(`Content-Encoding says ${compression}, but the body is damaged or is not ${compression}.`);
  const inflater = inflaterFor(compression, start);
  // A failure on either side destroys the inflater, and so is thrown below.
  pipeline(reader.rest(), inflater, () => undefined);
  try {
    yield* inflater as AsyncIterable<Buffer>;
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? damaged() : error;
  }
  // zlib ignores any bytes after the end of its data, so they are detected here.
  if (inflater.bytesWritten < reader.position) throw damaged();
}
