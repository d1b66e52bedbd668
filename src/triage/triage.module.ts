import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { ProgressModule } from '../progress/progress.module';
import { AppointmentService } from './appointment.service';
import { ReceiptService } from './receipt.service';
import { ReplyService } from './reply.service';
import { TriageService } from './triage.service';

/** What a provider does with a referral: receive it, decide, book and reply. */
@Module({
  imports: [AuditModule, ProgressModule],
  providers: [ReceiptService, TriageService, AppointmentService, ReplyService],
  exports: [ReceiptService, TriageService, AppointmentService, ReplyService],
})
export class TriageModule {}
