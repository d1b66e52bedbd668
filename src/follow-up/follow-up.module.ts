import { Module } from '@nestjs/common';
import { OverdueService } from './overdue.service';

/** Finds the referrals that have waited too long. */
@Module({
  providers: [OverdueService],
  exports: [OverdueService],
})
export class FollowUpModule {}
