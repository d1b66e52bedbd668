import { Module } from '@nestjs/common';
import { AccessModule } from '../../access/access.module';
import { AttachmentsModule } from '../../attachments/attachments.module';
import { AuditModule } from '../../audit/audit.module';
import { FollowUpModule } from '../../follow-up/follow-up.module';
import { ImagingModule } from '../../imaging/imaging.module';
import { LettersModule } from '../../letters/letters.module';
import { PacksModule } from '../../packs/packs.module';
import { ProgressModule } from '../../progress/progress.module';
import { ReferralsModule } from '../../referrals/referrals.module';
import { SubmissionModule } from '../../submission/submission.module';
import { TracingModule } from '../../tracing/tracing.module';
import { TriageModule } from '../../triage/triage.module';
import { WorklistsModule } from '../../worklists/worklists.module';
import { WebSharedModule } from '../shared/web-shared.module';
import { AdditionPage } from './addition.page';
import { AdviceView } from './advice-view';
import { AttachmentPagesController } from './attachments.controller';
import { AttachmentsPage } from './attachments.page';
import { ChangeController } from './change.controller';
import { ChangePage } from './change.page';
import { ClosePage } from './close.page';
import { DownloadsController, EndWaitController, IdleController } from './common.controllers';
import { DraftView } from './draft-view';
import { LinkController } from './link.controller';
import { LinkPage } from './link.page';
import { ReferralController } from './referral.controller';
import { ReferralPage } from './referral.page';
import { SentReferralController } from './sent-referral.controller';
import { SessionCookie } from './session-cookie';
import { WithdrawPage } from './withdraw.page';

/** The pages on which an optometrist completes a referral and follows it. */
@Module({
  imports: [
    WebSharedModule,
    AccessModule,
    AuditModule,
    ReferralsModule,
    AttachmentsModule,
    ImagingModule,
    LettersModule,
    ProgressModule,
    SubmissionModule,
    TriageModule,
    FollowUpModule,
    WorklistsModule,
    PacksModule,
    TracingModule,
  ],
  controllers: [
    LinkController,
    ReferralController,
    ChangeController,
    AttachmentPagesController,
    SentReferralController,
    DownloadsController,
    IdleController,
    EndWaitController,
  ],
  providers: [
    LinkPage,
    ReferralPage,
    ChangePage,
    AttachmentsPage,
    ClosePage,
    WithdrawPage,
    AdditionPage,
    DraftView,
    AdviceView,
    SessionCookie,
  ],
})
export class ReferrerModule {}
