import { decodeAs, decodeText, markedEncoding, UnreadableText } from '../text/decode-text';
import { fileNameIn, hasFileName } from './file-name';
import { charsetIn, parametersOf } from './header';
import { MalformedForm } from './malformed-form';
import type { Part } from './multipart';
import { decodeTransfer, isUnencoded } from './transfer-encoding';

const FILE_TYPE = /^(image\/|application\/(octet-stream|pdf|dicom))/i;
const MAX_QUOTED_NAME_LENGTH = 60;

/** One part of a multipart form, decoded according to its own headers. */
export class FormPart {
  readonly name: string;
  private readonly disposition: Map<string, string>;
  private readonly contentType: string;
  private readonly transferEncoding: string;

  constructor(private readonly part: Part) {
    this.disposition = parametersOf(part.headers.get('content-disposition') ?? '');
    this.contentType = part.headers.get('content-type') ?? '';
    this.transferEncoding = (part.headers.get('content-transfer-encoding') ?? '').trim().toLowerCase();
    const name = this.disposition.get('name') ?? '';
    this.name = decodeAs(Buffer.from(name, 'latin1'), 'utf-8') ?? name;
  }

  get hasFileName(): boolean {
    return hasFileName(this.disposition);
  }

  /** A file sent from memory often has no name, and may have no type. */
  get isFile(): boolean {
    return this.hasFileName || this.name.toLowerCase() === 'file' || FILE_TYPE.test(this.contentType);
  }

  get isEncoded(): boolean {
    return !isUnencoded(this.transferEncoding);
  }

  bytes(): AsyncIterable<Buffer> {
    return decodeTransfer(this.part.body, this.transferEncoding, this.field);
  }

  text(sent: Buffer, formCharset?: string): string {
    const charset = charsetIn(this.contentType);
    const bytes = withoutStrayNuls(sent, charset ?? formCharset);
    try {
      return charset ? decodeText(bytes, charset, 'The part') : decodeUndeclared(bytes, formCharset);
    } catch (error) {
      throw error instanceof UnreadableText ? new MalformedForm(error.message, this.field) : error;
    }
  }

  fileName(formCharset?: string): string | null {
    return fileNameIn(this.disposition, (bytes) => decodeUndeclared(bytes, formCharset ?? charsetIn(this.contentType)));
  }

  /** The field name that error messages use for this part. */
  private get field(): string {
    return this.isFile ? 'file' : this.name.slice(0, MAX_QUOTED_NAME_LENGTH) || 'body';
  }
}

/**
 * Drops stray NULs like any other control character. If there are many they are kept, because that suggests UTF-16,
 * which must be marked or declared.
 */
function withoutStrayNuls(bytes: Buffer, charset = 'utf-8'): Buffer {
  if (!bytes.includes(0) || /16|32|ucs|unicode/i.test(markedEncoding(bytes) ?? charset)) return bytes;
  const kept = Buffer.from(bytes.filter((byte) => byte !== 0));
  return kept.length >= bytes.length * 0.75 ? kept : bytes;
}

/** Tries UTF-8 first, because client libraries put a default charset on the form whatever its parts contain. */
const decodeUndeclared = (bytes: Buffer, formCharset?: string): string =>
  decodeAs(bytes, 'utf-8') ?? decodeText(bytes, formCharset, 'The part');
