import { Module } from '@nestjs/common';
import { AttachmentsModule } from '../attachments/attachments.module';
import { AuditModule } from '../audit/audit.module';
import { DirectoryModule } from '../directory/directory.module';
import { ImagingModule } from '../imaging/imaging.module';
import { LettersModule } from '../letters/letters.module';
import { ProgressModule } from '../progress/progress.module';
import { ErsPackService } from './ers-pack.service';
import { RecordPackService } from './record-pack.service';

/** The ZIP files that a provider can download. */
@Module({
  imports: [AuditModule, DirectoryModule, AttachmentsModule, ImagingModule, LettersModule, ProgressModule],
  providers: [ErsPackService, RecordPackService],
  exports: [ErsPackService, RecordPackService],
})
export class PacksModule {}
