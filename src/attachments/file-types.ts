import { isPdf } from './pdf-signature';

interface FileType {
  label: string;
  extension: string;
  /** Whether a browser can show it as an image. */
  previews: boolean;
  /** Tests the file's first bytes. */
  matches: (start: Buffer) => boolean;
}

/** Matches the pattern against the file's first 132 bytes, written in hexadecimal. */
const signature =
  (pattern: RegExp): FileType['matches'] =>
  (start) =>
    pattern.test(start.toString('hex', 0, 132));

/** DICOM is first, since its free preamble may also be a TIFF header. */
export const FILE_TYPES = {
  'application/dicom': { label: 'DICOM', extension: 'dcm', previews: false, matches: signature(/^.{256}4449434d/) },
  'application/pdf': { label: 'PDF', extension: 'pdf', previews: false, matches: isPdf },
  'image/jpeg': { label: 'JPEG', extension: 'jpg', previews: true, matches: signature(/^ffd8ff/) },
  'image/png': { label: 'PNG', extension: 'png', previews: true, matches: signature(/^89504e470d0a1a0a/) },
  'image/tiff': { label: 'TIFF', extension: 'tif', previews: false, matches: signature(/^(49492[ab]00|4d4d002[ab])/) },
} as const satisfies Record<string, FileType>;
export type MediaType = keyof typeof FILE_TYPES;

export const MEDIA_TYPES = Object.keys(FILE_TYPES) as MediaType[];

export const FILE_TYPES_IN_WORDS = 'PDF, JPEG, PNG, TIFF or DICOM';

/** Detects the type from the content alone, because a file's name and declared type cannot be trusted. */
export function mediaTypeOf(start: Buffer): MediaType | null {
  const matching = MEDIA_TYPES.filter((type) => FILE_TYPES[type].matches(start));
  // A PDF's header need not come first, so it may also be found in an image's metadata.
  return matching.find((type) => type !== 'application/pdf') ?? matching[0] ?? null;
}

export const extensionOf = (type: MediaType | 'text/plain'): string =>
  type === 'text/plain' ? 'txt' : FILE_TYPES[type].extension;

export function formatSize(bytes: number): string {
  const kilobytes = Math.ceil(bytes / 1024);
  return kilobytes < 1024 ? `${kilobytes} KB` : `${Number((kilobytes / 1024).toFixed(1))} MB`;
}
