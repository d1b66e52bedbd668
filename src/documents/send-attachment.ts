import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Attachment } from './attachment.entity';
import { FILE_TYPES } from './file-types';

/** Only a plain image opens in our origin. Anything else, which might hold a script, is a download. */
export function sendAttachment(reply: FastifyReply, attachment: Attachment, bytes: AsyncIterable<Buffer>): void {
  const { id, eye, mediaType, size } = attachment;
  const { previews, extension } = FILE_TYPES[mediaType];
  reply
    .type(mediaType)
    .header('Content-Length', size)
    .header('Content-Disposition', `${previews ? 'inline' : 'attachment'}; filename="${eye}-${id}.${extension}"`)
    .send(Readable.from(bytes, { objectMode: false }));
}
