import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { AttachmentService } from './attachment.service';
import { UploadService } from './upload.service';

/** The files that travel with a referral. */
@Module({
  imports: [AuditModule],
  providers: [AttachmentService, UploadService],
  exports: [AttachmentService, UploadService],
})
export class AttachmentsModule {}
