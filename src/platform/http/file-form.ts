import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Chunks } from './byte-reader';
import { compressionOf } from './content-encoding';
import { FormPart } from './form-part';
import { charsetOf, parametersOf } from './header';
import { MalformedForm } from './malformed-form';
import { type Part, readParts } from './multipart';
import { BodyTooLarge, collect } from './request-body';
import { uploadStream } from './upload-stream';

export interface IncomingFile {
  name: string | null;
  /** True if the sender gave a name that cannot be decoded. The file is still accepted. */
  isNameUnreadable: boolean;
  /** A lower bound on the size, from `Content-Length`, so that a file that is far too large can be refused unread. */
  leastSize: number;
  /** Ends only once the whole form has arrived intact, and throws if it does not. */
  bytes: Chunks;
}

export interface FileForm {
  /**
   * At first this holds only the fields before the file. Those after it are added once the file's bytes have been read.
   */
  fields: [name: string, value: string][];
  /** This is `NO_FILE` if the form had no file. */
  file: IncomingFile;
}

const MAX_FIELDS = 20;
const MAX_FIELD_BYTES = 1024 * 1024;
// The fields, with their headers and boundaries, cannot add up to more than this.
const MAX_BYTES_BESIDE_FILE = 5 * MAX_FIELD_BYTES;

export const NO_FILE: IncomingFile = { name: null, isNameUnreadable: false, leastSize: 0, bytes: [] };

export const isFileForm = ({ headers }: FastifyRequest): boolean =>
  /^multipart\/form-data\b/i.test(headers['content-type'] ?? '');

const fieldsTooLarge = (): Error =>
  new BodyTooLarge(`The form’s fields are over the limit of ${MAX_FIELD_BYTES} bytes.`);

class FieldReader {
  readonly fields: FileForm['fields'] = [];
  private count = 0;
  private size = 0;

  constructor(
    private readonly parts: AsyncIterator<Part, void>,
    /** The form's charset, which is used for a part that names none of its own. */
    public charset: string | undefined,
  ) {}

  /** Reads fields up to the next file, and returns that. Returns null at the end of the form. */
  async untilFile(): Promise<FormPart | null> {
    const read: [FormPart, Buffer][] = [];
    let part = await this.next();
    for (; part && !part.isFile; part = await this.next()) {
      if (++this.count > MAX_FIELDS) throw new MalformedForm('The form has too many fields.');
      const bytes = await collect(part.bytes(), MAX_FIELD_BYTES - this.size, fieldsTooLarge);
      this.size += bytes.length;
      // RFC 7578 lets a field called `_charset_` give the form's charset.
      if (part.name === '_charset_') this.charset = bytes.toString().trim() || this.charset;
      else if (part.name !== '') read.push([part, bytes]);
      else if (bytes.toString().trim() !== '')
        throw new MalformedForm('Each part needs a name in Content-Disposition.');
    }
    for (const [field, bytes] of read) this.fields.push([field.name, field.text(bytes, this.charset)]);
    return part;
  }

  private async next(): Promise<FormPart | null> {
    const { done, value } = await this.parts.next();
    return done ? null : new FormPart(value);
  }
}

/** Reads a multipart form as far as its one file, which is left for the caller to stream. */
export async function openFileForm(request: FastifyRequest, reply: FastifyReply): Promise<FileForm> {
  const { headers } = request;
  const boundary = isFileForm(request) && parametersOf(headers['content-type'] ?? '').get('boundary');
  if (!boundary) throw new MalformedForm('The body must be multipart/form-data, with a boundary.');

  const reader = new FieldReader(readParts(uploadStream(request, reply), boundary), charsetOf(request));
  const part = await reader.untilFile();
  if (!part) return { fields: reader.fields, file: NO_FILE };

  async function* bytesOf(file: FormPart): AsyncGenerator<Buffer> {
    yield* file.bytes();
    if (await reader.untilFile()) throw new MalformedForm('Send one file in each request.');
  }
  const name = part.fileName(reader.charset);
  const isSentAsIs = !part.isEncoded && !compressionOf(headers);
  const leastSize = isSentAsIs ? Number(headers['content-length'] ?? 0) - MAX_BYTES_BESIDE_FILE : 0;
  const isNameUnreadable = part.hasFileName && name === null;
  return { fields: reader.fields, file: { name, isNameUnreadable, leastSize, bytes: bytesOf(part) } };
}
