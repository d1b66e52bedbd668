import type { MediaType } from '../../attachments/file-types';
import { gifTableLength } from '../../attachments/media-signatures';
import { bmpHeaderOf } from './bmp';

/** Each test follows a format's own structure to its end. Reading past the end of the file throws a RangeError. */

/** The segments are stepped over, because a thumbnail inside one has an end marker of its own. */
function jpegIsWhole(bytes: Buffer): boolean {
  let at = 2;
  while (bytes.readUInt8(at) === 0xff && bytes.readUInt8(at + 1) !== 0xda)
    at += bytes[at + 1] === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  return bytes.includes(Buffer.of(0xff, 0xd9), at);
}

function pngIsWhole(bytes: Buffer): boolean {
  let at = 8;
  while (bytes.toString('latin1', at + 4, at + 8) !== 'IEND') at += 12 + bytes.readUInt32BE(at);
  return true;
}

function gifIsWhole(bytes: Buffer): boolean {
  let at = 13 + gifTableLength(bytes.readUInt8(10));
  while ([0x21, 0x2c].includes(bytes.readUInt8(at))) {
    at += bytes[at] === 0x21 ? 2 : 11 + gifTableLength(bytes.readUInt8(at + 9));
    while (bytes.readUInt8(at) > 0) at += 1 + bytes.readUInt8(at);
    at++;
  }
  return true;
}

// These pairs of tags give the offsets and the lengths of a page's strips, or of its tiles.
const TIFF_DATA_TAGS = [
  [273, 279],
  [324, 325],
] as const;
const MAX_TIFF_ENTRIES = 100_000;
// The bytes in one value of each type of entry.
const TIFF_VALUE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];

/** Each page's tags and its last strip are checked. BigTIFF is taken to be whole. */
function tiffIsWhole(bytes: Buffer): boolean {
  const read = (at: number, size: number): number => bytes[bytes[0] === 0x49 ? 'readUIntLE' : 'readUIntBE'](at, size);
  const lastValueOf = (entry: number | undefined): number => {
    if (entry === undefined) return 0;
    const [size, count] = [read(entry + 2, 2) === 3 ? 2 : 4, Math.max(1, read(entry + 4, 4))];
    return read((size * count <= 4 ? entry + 8 : read(entry + 8, 4)) + size * (count - 1), size);
  };
  const valuesEndOf = (entry: number): number => {
    const length = (TIFF_VALUE_SIZES[read(entry + 2, 2)] ?? 0) * read(entry + 4, 4);
    return length > 4 ? read(entry + 8, 4) + length : 0;
  };
  if (read(2, 2) !== 42) return true;
  // The count of entries also ends a chain of pages that loops.
  for (let [page, seen] = [read(4, 4), 0]; page !== 0 && seen < MAX_TIFF_ENTRIES;) {
    const count = read(page, 2);
    const entries = new Map(Array.from({ length: count }, (_, n) => [read(page + 2 + n * 12, 2), page + 2 + n * 12]));
    if ([...entries.values()].some((entry) => valuesEndOf(entry) > bytes.length)) return false;
    for (const [offsets, lengths] of TIFF_DATA_TAGS)
      if (lastValueOf(entries.get(offsets)) + lastValueOf(entries.get(lengths)) > bytes.length) return false;
    [page, seen] = [read(page + 2 + count * 12, 4), seen + count + 1];
  }
  return true;
}

/** HEIC, MP4 and QuickTime are a row of boxes. One of them is the index, which a camera writes last. */
function boxesAreWhole(bytes: Buffer): boolean {
  let hasIndex = false;
  for (let at = 0; at + 8 <= bytes.length;) {
    const [short, type] = [bytes.readUInt32BE(at), bytes.toString('latin1', at + 4, at + 8)];
    const size = short === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : short;
    // Some phones add a trailer that is not a box.
    if (!/^[\w ]{4}$/.test(type)) break;
    hasIndex ||= type === 'moov' || type === 'meta';
    // A size of 0 means that the box runs to the end of the file.
    if (size < 8) break;
    at += size;
    if (at > bytes.length) return false;
  }
  return hasIndex;
}

/** The end of the file, without the padding that some systems add. */
function tailOf(bytes: Buffer): string {
  const end = bytes.findLastIndex((byte) => byte > 0x20) + 1;
  return bytes.toString('latin1', Math.max(0, end - 1024), end);
}

const IS_WHOLE: Partial<Record<MediaType, (bytes: Buffer) => boolean>> = {
  'application/pdf': (bytes) => tailOf(bytes).includes('%%EOF'),
  'application/rtf': (bytes) => tailOf(bytes).endsWith('}'),
  'image/jpeg': jpegIsWhole,
  'image/png': pngIsWhole,
  'image/gif': gifIsWhole,
  'image/tiff': tiffIsWhole,
  'image/webp': (bytes) => 8 + bytes.readUInt32LE(4) <= bytes.length,
  'image/bmp': (bytes) => bmpHeaderOf(bytes).end <= bytes.length,
  'image/heic': boxesAreWhole,
  'video/mp4': boxesAreWhole,
  'video/quicktime': boxesAreWhole,
};

/** DICOM is judged as it is parsed, and a DOCX that is cut short is never accepted. */
export function isCutShort(mediaType: MediaType, bytes: Buffer): boolean {
  try {
    return IS_WHOLE[mediaType]?.(bytes) === false;
  } catch {
    return true;
  }
}
