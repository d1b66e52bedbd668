import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { FollowUpModule } from '../follow-up/follow-up.module';
import { ProgressModule } from '../progress/progress.module';
import { HospitalWorklistService } from './hospital-worklist.service';
import { NewsService } from './news.service';
import { PracticeWorklistService } from './practice-worklist.service';
import { WorklistReader } from './worklist-reader';

/** The lists of referrals that a hospital and a practice work from. */
@Module({
  imports: [AuditModule, ProgressModule, FollowUpModule],
  providers: [WorklistReader, HospitalWorklistService, PracticeWorklistService, NewsService],
  exports: [HospitalWorklistService, PracticeWorklistService, NewsService],
})
export class WorklistsModule {}
