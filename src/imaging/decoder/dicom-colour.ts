import type { DataSet } from 'dicom-parser';
import { NoPreview } from '../file-facts';
import type { RawFrame } from './dicom-frames';
import { TAGS } from './dicom-tags';
import { lookUpTableIn, sampleReader } from './dicom-values';

const PALETTES = [
  [TAGS.redDescriptor, TAGS.redPalette],
  [TAGS.greenDescriptor, TAGS.greenPalette],
  [TAGS.blueDescriptor, TAGS.bluePalette],
] as const;

export function palettePixels(raw: RawFrame, dataSet: DataSet): Uint8Array {
  const { width, height, isSigned } = raw.format;
  const [sample, rgb] = [sampleReader(raw), new Uint8Array(width * height * 3)];
  PALETTES.forEach(([descriptor, data], channel) => {
    const { at, top } = lookUpTableIn(dataSet, descriptor, data, isSigned);
    for (let n = 0; n < width * height; n++) rgb[3 * n + channel] = (at(sample(n)) * 256) / (top + 1);
  });
  return rgb;
}

/** Returns a function that says where in the frame to find one channel of the nth pixel. */
function positionFinder({ format }: RawFrame): (n: number, channel: number) => number {
  const { width, height, isPlanar, photometric } = format;
  // Each pair of pixels is stored as two brightnesses, then the two colour differences that they share.
  if (photometric === 'YBR_FULL_422') return (n, channel) => 4 * (n >> 1) + (channel === 0 ? n & 1 : channel + 1);
  return isPlanar ? (n, channel) => channel * width * height + n : (n, channel) => 3 * n + channel;
}

export function colourPixels(raw: RawFrame): Uint8Array {
  const { width, height, bitsAllocated, bitsStored, isPlanar, photometric } = raw.format;
  // Most photographs are stored in the form that is wanted.
  if (photometric === 'RGB' && bitsAllocated === 8 && bitsStored === 8 && !isPlanar)
    return raw.bytes.subarray(0, width * height * 3);
  // These two describe a JPEG 2000 stream, and mean nothing on any other.
  if (photometric === 'YBR_ICT' || photometric === 'YBR_RCT') throw new NoPreview('unsupported');
  const [sample, positionOf, scale] = [sampleReader(raw), positionFinder(raw), 255 / (2 ** bitsStored - 1)];
  const [rgb, isYbr] = [new Uint8ClampedArray(width * height * 3), photometric !== 'RGB'];
  for (let n = 0; n < width * height; n++) {
    const first = sample(positionOf(n, 0)) * scale;
    const second = sample(positionOf(n, 1)) * scale;
    const third = sample(positionOf(n, 2)) * scale;
    rgb[3 * n] = isYbr ? first + 1.402 * (third - 128) : first;
    rgb[3 * n + 1] = isYbr ? first - 0.344136 * (second - 128) - 0.714136 * (third - 128) : second;
    rgb[3 * n + 2] = isYbr ? first + 1.772 * (second - 128) : third;
  }
  return new Uint8Array(rgb.buffer);
}
