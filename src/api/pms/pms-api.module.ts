import { Module } from '@nestjs/common';
import { AccessModule } from '../../access/access.module';
import { AttachmentsModule } from '../../attachments/attachments.module';
import { ImagingModule } from '../../imaging/imaging.module';
import { ProgressModule } from '../../progress/progress.module';
import { ReferralsModule } from '../../referrals/referrals.module';
import { SubmissionModule } from '../../submission/submission.module';
import { TriageModule } from '../../triage/triage.module';
import { ApiErrorFilter } from './api-error.filter';
import { AttachmentsController } from './attachments.controller';
import { ReferralsController } from './referrals.controller';

/** The JSON API that a practice management system (PMS) calls. */
@Module({
  imports: [
    AccessModule,
    ReferralsModule,
    AttachmentsModule,
    ImagingModule,
    ProgressModule,
    SubmissionModule,
    TriageModule,
  ],
  controllers: [ReferralsController, AttachmentsController],
  providers: [ApiErrorFilter],
  exports: [ApiErrorFilter],
})
export class PmsApiModule {}
