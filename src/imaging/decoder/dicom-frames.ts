import type { Element } from 'dicom-parser';
import { NoPreview } from '../file-facts';
import { bytesIn, type DicomFile, SYNTAXES } from './dicom-file';
import { TAGS } from './dicom-tags';

/** Finds one frame's samples in a DICOM file, and decompresses them. */

export interface ImageFormat {
  width: number;
  height: number;
  frames: number;
  samplesPerPixel: number;
  bitsAllocated: number;
  bitsStored: number;
  highBit: number;
  isSigned: boolean;
  /** Whether all of one colour's samples come before the next colour's. */
  isPlanar: boolean;
  photometric: string;
}

/** The samples are little-endian, and `format` describes them as they are after decompression. */
export interface RawFrame {
  bytes: Uint8Array;
  format: ImageFormat;
}

type Codec = 'decodeRle' | 'decodeJpeg' | 'decodeJpegLs' | 'decodeJpeg2000' | 'decodeHtJpeg2000';

const CODECS: [RegExp, Codec][] = [
  [/^1\.2\.840\.10008\.1\.2\.5$/, 'decodeRle'],
  [/^1\.2\.840\.10008\.1\.2\.4\.(5[0137]|55|70)$/, 'decodeJpeg'],
  [/^1\.2\.840\.10008\.1\.2\.4\.8[01]$/, 'decodeJpegLs'],
  [/^1\.2\.840\.10008\.1\.2\.4\.9[01]$/, 'decodeJpeg2000'],
  [/^1\.2\.840\.10008\.1\.2\.4\.20[123]$/, 'decodeHtJpeg2000'],
];
// JPEG and JPEG-LS, a bare JPEG 2000 stream, and one in its file wrapper.
const START_OF_IMAGE = /^(ffd8ff|ff4fff51|0000000c6a50)/;
const JPEG_FRAME_MARKERS = [0xc0, 0xc1, 0xc2, 0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];

function nativeFrame({ dataSet, syntax }: DicomFile, format: ImageFormat, index: number): RawFrame {
  const { width, height, samplesPerPixel, bitsAllocated, photometric } = format;
  const size = (width * height * (photometric.endsWith('_422') ? 2 : samplesPerPixel) * bitsAllocated) / 8;
  let all = bytesIn(dataSet, TAGS.pixelData) ?? Buffer.alloc(0);
  if ((index + 1) * size > all.length) throw new NoPreview('cutShort');
  if (syntax === SYNTAXES.bigEndian && (bitsAllocated === 16 || dataSet.elements[TAGS.pixelData]?.vr === 'OW'))
    all = Buffer.from(all).swap16();
  return { bytes: all.subarray(index * size, (index + 1) * size), format };
}

function compressedFrame(file: Uint8Array, pixels: Element, frames: number, index: number): Buffer {
  const { fragments = [], basicOffsetTable: table = [] } = pixels;
  const opening = (position: number): string => Buffer.from(file.subarray(position, position + 6)).toString('hex');
  // A frame may span several fragments, and the table of where each frame starts is often left empty.
  const starts =
    table.length === frames
      ? table
      : fragments
          .filter(
            ({ position }, n) =>
              n === 0 || fragments.length === frames || (frames > 1 && START_OF_IMAGE.test(opening(position))),
          )
          .map(({ offset }) => offset);
  const [start = Infinity, end = Infinity] = starts.slice(index, index + 2);
  const parts = fragments.filter(({ offset }) => offset >= start && offset < end);
  // Some codecs fill in what is missing with grey, which must not pass for the patient's eye.
  if (parts.length === 0 || parts.some(({ position, length }) => position + length > file.length))
    throw new NoPreview('cutShort');
  return Buffer.concat(parts.map(({ position, length }) => file.subarray(position, position + length)));
}

/** The JPEG codec never returns if it meets the marker FF01 as it looks for the frame's header. */
function hasJpegFrameHeader(jpeg: Buffer): boolean {
  if (jpeg[0] !== 0xff || jpeg[1] !== 0xd8) return false;
  for (let at = 2; at + 4 <= jpeg.length && jpeg[at] === 0xff;) {
    const marker = jpeg.readUInt8(at + 1);
    if (JPEG_FRAME_MARKERS.includes(marker)) return true;
    // These markers have no segment, and none belongs before the frame.
    if (marker < 0xc0 || (marker >= 0xd0 && marker <= 0xd9)) return false;
    at += marker === 0xff ? 1 : 2 + jpeg.readUInt16BE(at + 2);
  }
  return false;
}

async function decompress(codec: Codec, encodedBuffer: Buffer, format: ImageFormat): Promise<RawFrame> {
  if (codec === 'decodeJpeg' && !hasJpegFrameHeader(encodedBuffer)) throw new NoPreview('damaged');
  const { Context, NativeCodecs } = (await import('dcmjs-codecs')).default;
  if (!NativeCodecs.isInitialized()) await NativeCodecs.initializeAsync();
  const { width, height, bitsAllocated, bitsStored, samplesPerPixel, isSigned, photometric } = format;
  const decoded = NativeCodecs[codec](
    new Context({
      ...{ width, height, bitsAllocated, bitsStored, samplesPerPixel, encodedBuffer },
      pixelRepresentation: Number(isSigned),
      planarConfiguration: 0,
      photometricInterpretation: photometric,
    }),
    // Only the file's own tag says whether colours need converting, so the codec is not left to guess.
    { convertColorspaceToRgb: false },
  );
  const bytes = decoded.getDecodedBuffer() ?? new Uint8Array();
  const size = (width * height * samplesPerPixel * bitsAllocated) / 8;
  if (decoded.getWidth() !== width || bytes.length < size || bytes.length > size + 1) throw new NoPreview('damaged');
  // A codec restores every pixel's colour samples, and JPEG 2000 undoes its own colour transforms.
  const restored = photometric.replace('_422', '').replace(/^YBR_[IR]CT$/, 'RGB');
  return { bytes, format: { ...format, isPlanar: decoded.getPlanarConfiguration() === 1, photometric: restored } };
}

export async function rawFrameOf(file: DicomFile, format: ImageFormat, index: number): Promise<RawFrame> {
  const { dataSet, syntax } = file;
  const pixels = dataSet.elements[TAGS.pixelData];
  if (!pixels?.encapsulatedPixelData) {
    if (!Object.values(SYNTAXES).includes(syntax)) throw new NoPreview('unsupported');
    return nativeFrame(file, format, index);
  }
  const codec = CODECS.find(([syntaxes]) => syntaxes.test(syntax))?.[1];
  if (!codec) throw new NoPreview('unsupported');
  return decompress(codec, compressedFrame(dataSet.byteArray, pixels, format.frames, index), format);
}
