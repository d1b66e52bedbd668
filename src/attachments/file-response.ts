import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Attachment } from './attachment.entity';
import { extensionOf, FILE_TYPES, type MediaType } from './file-types';

export interface StoredFile {
  /** One of ours. No user's text goes into a header. */
  id: string;
  mediaType: MediaType | 'text/plain';
  size: number;
}

/** Only a plain image or plain text opens in our origin. Anything else, which might hold a script, is a download. */
export function sendFile(
  reply: FastifyReply,
  { id, mediaType, size }: StoredFile,
  bytes: AsyncIterable<Buffer> | Buffer,
): void {
  const isText = mediaType === 'text/plain';
  const previews = isText || FILE_TYPES[mediaType].previews;
  reply
    .type(isText ? 'text/plain; charset=utf-8' : mediaType)
    .header('Content-Length', size)
    .header('Content-Disposition', `${previews ? 'inline' : 'attachment'}; filename="${id}.${extensionOf(mediaType)}"`)
    .send(Buffer.isBuffer(bytes) ? bytes : Readable.from(bytes, { objectMode: false }));
}

export function sendAttachment(
  reply: FastifyReply,
  { eye, id, mediaType, size }: Attachment,
  bytes: AsyncIterable<Buffer>,
): void {
  sendFile(reply, { id: `${eye}-${id}`, mediaType, size }, bytes);
}
