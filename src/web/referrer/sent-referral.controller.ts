import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { sendFile } from '../../attachments/file-response';
import { AuditService } from '../../audit/audit.service';
import { isEmergency } from '../../clinical/code-lists';
import { cleanText } from '../../platform/parsing/text';
import { type SentReferral, SentReferralService } from '../../progress/sent-referral.service';
import { canWithdraw, WithdrawalService } from '../../submission/withdrawal.service';
import { errorsView, type FormFailure, tryForm } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { PageRenderer } from '../shared/page-renderer';
import { REFERRAL_ROUTE } from './paths';
import { ReferralPage } from './referral.page';
import { ForSessions } from './referrer.decorators';
import { SessionCookie } from './session-cookie';
import { CurrentPage, type PageContext } from './session.guard';

/** What the clinician can do once a referral has been submitted. */
@Controller(REFERRAL_ROUTE)
@ForSessions()
export class SentReferralController {
  constructor(
    private readonly sentReferrals: SentReferralService,
    private readonly secondThoughts: WithdrawalService,
    private readonly referralPage: ReferralPage,
    private readonly signIn: SessionCookie,
    private readonly pages: PageRenderer,
    private readonly audit: AuditService,
  ) {}

  @Get('withdraw')
  async askWhy(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    const sentReferral = await this.dossierOf(visit);
    if (canWithdraw(sentReferral.progress)) await this.renderWithdraw(reply, visit, sentReferral);
    else reply.redirect(visit.path, 303);
  }

  @Post('withdraw')
  async withdraw(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    const sentReferral = await this.dossierOf(visit);
    const failure = await tryForm(() =>
      this.secondThoughts.withdraw(visit.referral.id, cleanText(visit.answers.reason ?? ''), visit.actor),
    );
    if (failure) await this.renderWithdraw(reply, visit, sentReferral, failure);
    else reply.redirect(visit.path, 303);
  }

  /** Opens the copy, making it first if need be. The same patient's record, so the same right covers it. */
  @Post('elsewhere')
  async sendElsewhere(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    const { referral } = await this.dossierOf(visit);
    const failure = await tryForm(async () => {
      const copyId = await this.secondThoughts.sendElsewhere(referral, visit.actor);
      reply.redirect(await this.signIn.to(copyId, visit.actor, reply), 303);
    });
    if (failure) await this.referralPage.send(reply, visit, failure);
  }

  @Get('replies/:replyId')
  async letter(
    @CurrentPage() { referral, actor }: PageContext,
    @Param('replyId') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const letter = await this.sentReferrals.reply(referral.id, id);
    if (!letter) throw new PageError('notFound');
    await this.audit.downloaded(actor, referral.id, `reply ${letter.reply.id}`);
    sendFile(reply, letter.reply, letter.bytes);
  }

  private async dossierOf({ referral }: PageContext): Promise<SentReferral> {
    const sentReferral = await this.sentReferrals.of(referral.id);
    if (!sentReferral) throw new PageError('notFound');
    return sentReferral;
  }

  private async renderWithdraw(
    reply: FastifyReply,
    visit: PageContext,
    { referral, progress, appointments }: SentReferral,
    failure?: FormFailure,
  ): Promise<void> {
    const view = {
      shouldTelephone:
        progress.ubrn !== null ||
        isEmergency(referral.details.urgent) ||
        appointments.some(({ cancellation }) => !cancellation),
      ...errorsView(failure?.problems ?? [], (field) => `#${field}`),
    };
    await this.pages.sendFor(visit, reply, 'withdraw', view, failure?.status);
  }
}
