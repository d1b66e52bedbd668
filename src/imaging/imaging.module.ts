import { Module } from '@nestjs/common';
import { AttachmentsModule } from '../attachments/attachments.module';
import { AuditModule } from '../audit/audit.module';
import { DecoderPool } from './decoder-pool';
import { ErsFilesService } from './ers-files.service';
import { FileCheckService } from './file-check.service';
import { PreviewStore } from './preview-store';
import { PreviewService } from './preview.service';

/** What is inside the attached files: their previews, and the warnings about them. */
@Module({
  imports: [AttachmentsModule, AuditModule],
  providers: [
    { provide: DecoderPool, useFactory: () => new DecoderPool() },
    PreviewStore,
    PreviewService,
    FileCheckService,
    ErsFilesService,
  ],
  exports: [PreviewService, FileCheckService, ErsFilesService],
})
export class ImagingModule {}
