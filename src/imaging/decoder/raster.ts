import sharp from 'sharp';
import type { MediaType } from '../../attachments/file-types';
import { checkPixelCount, NoPreview } from '../file-facts';
import { decodeBmp } from './bmp';
import { type Frame, frameOfPixels } from './encode';

/** Opens every type of image but DICOM. */

type HeicImages = Awaited<ReturnType<(typeof import('heic-decode'))['all']>>;

async function withHeicImages<T>(buffer: Buffer, use: (images: HeicImages) => T | Promise<T>): Promise<T> {
  const images = await (await import('heic-decode')).default.all({ buffer });
  try {
    return await use(images);
  } finally {
    images.dispose();
  }
}

const heicFrame = (bytes: Buffer, index: number): Promise<Frame> =>
  withHeicImages(bytes, async ({ [index]: image }) => {
    if (!image) throw new NoPreview('noSuchFrame');
    checkPixelCount(image.width, image.height);
    const { data, width, height } = await image.decode();
    return frameOfPixels({ data: new Uint8Array(data.buffer), width, height, channels: 4 });
  });

// The pixel limit is checked here, so that it can be given as the reason. Instruments' files often draw warnings.
const OPTIONS = { limitInputPixels: false, failOn: 'error', autoOrient: true } as const;

export async function rasterFrameCount(mediaType: MediaType, bytes: Buffer): Promise<number> {
  if (mediaType === 'image/bmp') return 1;
  if (mediaType === 'image/heic') return withHeicImages(bytes, ({ length }) => length);
  return (await sharp(bytes, OPTIONS).metadata()).pages ?? 1;
}

export async function rasterFrame(mediaType: MediaType, bytes: Buffer, index: number): Promise<Frame> {
  if (mediaType === 'image/bmp') return frameOfPixels(decodeBmp(bytes));
  if (mediaType === 'image/heic') return heicFrame(bytes, index);
  const image = sharp(bytes, { ...OPTIONS, page: index });
  const { autoOrient, channels } = await image.metadata();
  checkPixelCount(autoOrient.width, autoOrient.height);
  return { image, ...autoOrient, isGrey: channels < 3 };
}
