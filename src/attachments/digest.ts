import { createHash } from 'node:crypto';

/** SHA-1 in base64, since FHIR R4 fixes the algorithm. */
export const sizeAndHashOf = (bytes: Buffer): { size: number; sha1: string } => ({
  size: bytes.length,
  sha1: createHash('sha1').update(bytes).digest('base64'),
});
