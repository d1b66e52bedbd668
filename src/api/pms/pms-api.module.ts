import { Module } from '@nestjs/common';
import { AccessModule } from '../../access/access.module';
import { AttachmentsModule } from '../../attachments/attachments.module';
import { FollowUpModule } from '../../follow-up/follow-up.module';
import { ImagingModule } from '../../imaging/imaging.module';
import { PacksModule } from '../../packs/packs.module';
import { ProgressModule } from '../../progress/progress.module';
import { ReferralsModule } from '../../referrals/referrals.module';
import { SubmissionModule } from '../../submission/submission.module';
import { TracingModule } from '../../tracing/tracing.module';
import { TriageModule } from '../../triage/triage.module';
import { WorklistsModule } from '../../worklists/worklists.module';
import { ApiErrorFilter } from './api-error.filter';
import { AttachmentsController } from './attachments.controller';
import { FollowUpController } from './follow-up.controller';
import { ReferralListController } from './referral-list.controller';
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
    FollowUpModule,
    WorklistsModule,
    PacksModule,
    TracingModule,
  ],
  controllers: [ReferralsController, AttachmentsController, FollowUpController, ReferralListController],
  providers: [ApiErrorFilter],
  exports: [ApiErrorFilter],
})
export class PmsApiModule {}
