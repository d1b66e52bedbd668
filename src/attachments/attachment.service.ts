import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { AuditAction } from '../audit/audit-entry.entity';
import { appendToTrails, type AuditEvent } from '../audit/audit-trail';
import type { Actor } from '../events/actor';
import { Database } from '../platform/database/database';
import type { IncomingFile } from '../platform/http/file-form';
import { shorten } from '../platform/parsing/parse-context';
import { cleanText } from '../platform/parsing/text';
import { lockOpenReferral, raiseVersion } from '../referrals/referral-updates';
import type { Referral } from '../referrals/referral.entity';
import { AlreadyEnded } from '../referrals/referral.errors';
import type { AttachmentLabel } from './attachment-label.dto';
import { Attachment } from './attachment.entity';
import { FileRefused, MAX_FILES } from './file-limits';
import { UploadService } from './upload.service';

const heldBy = (manager: EntityManager, referralId: string): Promise<Attachment[]> =>
  manager.find(Attachment, { where: { referralId }, order: { createdAt: 'ASC', id: 'ASC' } });

const deedOf = (action: AuditAction, { referralId, id, eye, description, fileName, sha1 }: Attachment): AuditEvent => ({
  trailId: referralId,
  action,
  detail: { attachmentID: id, eye, description, fileName, sha1 },
});

/** A referral's files. Adding or removing one is a change like any other, so nothing is sent that was not seen. */
@Injectable()
export class AttachmentService {
  constructor(
    private readonly database: Database,
    private readonly uploads: UploadService,
  ) {}

  list(referralId: string): Promise<Attachment[]> {
    return heldBy(this.database.read, referralId);
  }

  async find(referralId: string, id: string): Promise<Attachment | null> {
    return (await this.list(referralId)).find((attachment) => attachment.id === id) ?? null;
  }

  bytesOf({ uploadId, size }: Attachment): AsyncIterable<Buffer> {
    return this.uploads.read(uploadId, size);
  }

  /** `readLabel` is called once the file has arrived, since a form may give the label after it. */
  async add(
    referral: Referral,
    file: IncomingFile,
    readLabel: () => AttachmentLabel,
    actor: Actor,
  ): Promise<Attachment> {
    if (referral.ending) throw new AlreadyEnded(referral.status);
    if ((await this.list(referral.id)).length >= MAX_FILES) throw new FileRefused('tooMany');

    return this.uploads.receive(file, (upload) => {
      const { eye, description } = readLabel();
      return this.database.write(async (transaction) => {
        await lockOpenReferral(transaction, referral.id);
        const held = await heldBy(transaction, referral.id);
        // A retry, or the second half of a double click.
        const same = held.find((old) => old.sha1 === upload.sha1 && old.eye === eye && old.description === description);
        if (same) return same;
        if (held.length >= MAX_FILES) throw new FileRefused('tooMany');

        const fileName = shorten(cleanText(file.name ?? '')) || null;
        const createdAt = new Date().toISOString();
        const attachment = {
          ...upload,
          uploadId: upload.id,
          referralId: referral.id,
          eye,
          description,
          fileName,
          createdAt,
        };
        await this.uploads.keep(transaction, upload.id);
        await transaction.insert(Attachment, attachment);
        await raiseVersion(transaction, referral.id);
        await appendToTrails(transaction, actor, deedOf('attached', attachment));
        return attachment;
      });
    });
  }

  async remove(attachment: Attachment, actor: Actor): Promise<void> {
    const { id, uploadId, referralId } = attachment;
    await this.database.write(async (transaction) => {
      await lockOpenReferral(transaction, referralId);
      const { affected } = await transaction.delete(Attachment, { id });
      if (affected === 0) return;
      await this.uploads.release(transaction, uploadId);
      await raiseVersion(transaction, referralId);
      await appendToTrails(transaction, actor, deedOf('detached', attachment));
    });
    await this.uploads.discard(uploadId);
  }
}
