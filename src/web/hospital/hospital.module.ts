import { Module } from '@nestjs/common';
import { AttachmentsModule } from '../../attachments/attachments.module';
import { DirectoryModule } from '../../directory/directory.module';
import { FollowUpModule } from '../../follow-up/follow-up.module';
import { ImagingModule } from '../../imaging/imaging.module';
import { LettersModule } from '../../letters/letters.module';
import { PacksModule } from '../../packs/packs.module';
import { ProgressModule } from '../../progress/progress.module';
import { ReferralsModule } from '../../referrals/referrals.module';
import { TracingModule } from '../../tracing/tracing.module';
import { TriageModule } from '../../triage/triage.module';
import { WorklistsModule } from '../../worklists/worklists.module';
import { WebSharedModule } from '../shared/web-shared.module';
import { HospitalDownloadsController, HospitalEndWaitController, HospitalIdleController } from './common.controllers';
import { FormActions } from './form-actions';
import { HospitalListController } from './hospital-list.controller';
import { TriageView } from './triage-view';
import { TriageController } from './triage.controller';
import { TriagePage } from './triage.page';

/** The pages on which a hospital triages, books and replies. */
@Module({
  imports: [
    WebSharedModule,
    DirectoryModule,
    ReferralsModule,
    AttachmentsModule,
    ImagingModule,
    LettersModule,
    ProgressModule,
    FollowUpModule,
    TriageModule,
    WorklistsModule,
    PacksModule,
    TracingModule,
  ],
  controllers: [
    HospitalListController,
    TriageController,
    HospitalDownloadsController,
    HospitalIdleController,
    HospitalEndWaitController,
  ],
  providers: [TriagePage, TriageView, FormActions],
})
export class HospitalModule {}
