import { ByteReader, type Chunks } from './byte-reader';
import { MalformedForm } from './malformed-form';
import { collect } from './request-body';

export interface Part {
  /**
   * The headers, keyed by lower-case name. Each character of a value is one byte, because the charset is not yet known.
   */
  headers: Map<string, string>;
  /** The undecoded body. It must be read to its end before the next part is requested. */
  body: AsyncIterable<Buffer>;
}

const MAX_HEADER_BYTES = 16 * 1024;
// This limits the preamble before the first part, and the epilogue after the last.
const MAX_IGNORED_BYTES = 64 * 1024;
const BLANK_LINE = Buffer.from('\r\n\r\n');

const malformed = (): Error => new MalformedForm('The form is cut short, or is not valid multipart/form-data.');

/**
 * Splits a multipart body (RFC 2046) as it arrives. busboy cannot serve here: it gives neither a part's headers nor a
 * field's bytes, and it substitutes for characters that it cannot decode.
 */
export async function* readParts(source: Chunks, boundary: string): AsyncGenerator<Part, void> {
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1');
  const reader = new ByteReader(afterLineBreak(source));
  async function* untilDelimiter(): AsyncGenerator<Buffer> {
    if (!(yield* reader.until(delimiter))) throw malformed();
  }

  await collect(untilDelimiter(), MAX_IGNORED_BYTES, malformed);
  while ((await reader.peek(2)).toString() !== '--') {
    const part = new ByteReader(untilDelimiter());
    const head = await collect(part.until(BLANK_LINE), MAX_HEADER_BYTES, malformed);
    yield { headers: headersIn(head), body: part.rest() };
  }
  // The rest is read to the end, because that is where a compressed body's checksum is.
  await collect(reader.rest(), MAX_IGNORED_BYTES, malformed);
}

/** Adds a line break at the start, so that the first delimiter matches the same pattern as the others. */
async function* afterLineBreak(source: Chunks): AsyncGenerator<Buffer> {
  yield Buffer.from('\r\n');
  yield* source;
}

function headersIn(head: Buffer): Part['headers'] {
  const unfolded = head.toString('latin1').replace(/\r\n(?=[ \t])/g, '');
  const [restOfBoundaryLine = '', ...lines] = unfolded.split('\r\n');
  if (restOfBoundaryLine.trim() !== '') throw malformed();

  const headers: Part['headers'] = new Map();
  for (const line of lines.filter(Boolean)) {
    const [, name, value = ''] = /^([!-9;-~]+):[ \t]*(.*)$/.exec(line) ?? [];
    if (!name) throw malformed();
    if (!headers.has(name.toLowerCase())) headers.set(name.toLowerCase(), value);
  }
  return headers;
}
