import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { AttachmentLabelService } from './attachment-label.service';
import { AttachmentService } from './attachment.service';
import { UploadService } from './upload.service';
import { VirusScanner } from './virus-scanner';

/** The files that travel with a referral. */
@Module({
  imports: [AuditModule],
  providers: [AttachmentService, AttachmentLabelService, UploadService, VirusScanner],
  exports: [AttachmentService, AttachmentLabelService, UploadService, VirusScanner],
})
export class AttachmentsModule {}
