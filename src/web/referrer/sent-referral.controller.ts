import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { sendFile } from '../../attachments/file-response';
import { Audit } from '../../audit/audit.service';
import { isEmergency } from '../../clinical/code-lists';
import { cleanText } from '../../platform/parsing/text';
import { type Dossier, Dossiers } from '../../progress/sent-referral.service';
import { canWithdraw, SecondThoughts } from '../../submission/withdrawal.service';
import { attempt, errorsView, type Setback } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { Pages } from '../shared/page-renderer';
import { REFERRAL_ROUTE } from './paths';
import { ReferralPage } from './referral.page';
import { ForVisits } from './referrer.decorators';
import { SignIn } from './session-cookie';
import { ThisVisit, type Visit } from './session.guard';

/** What the clinician can do once a referral has been submitted. */
@Controller(REFERRAL_ROUTE)
@ForVisits()
export class AfterwardsController {
  constructor(
    private readonly dossiers: Dossiers,
    private readonly secondThoughts: SecondThoughts,
    private readonly referralPage: ReferralPage,
    private readonly signIn: SignIn,
    private readonly pages: Pages,
    private readonly audit: Audit,
  ) {}

  @Get('withdraw')
  async askWhy(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    const dossier = await this.dossierOf(visit);
    if (canWithdraw(dossier.progress)) await this.renderWithdraw(reply, visit, dossier);
    else reply.redirect(visit.path, 303);
  }

  @Post('withdraw')
  async withdraw(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    const dossier = await this.dossierOf(visit);
    const setback = await attempt(() =>
      this.secondThoughts.withdraw(visit.referral.id, cleanText(visit.answers.reason ?? ''), visit.actor),
    );
    if (setback) await this.renderWithdraw(reply, visit, dossier, setback);
    else reply.redirect(visit.path, 303);
  }

  /** Opens the copy, making it first if need be. The same patient's record, so the same right covers it. */
  @Post('elsewhere')
  async sendElsewhere(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    const { referral } = await this.dossierOf(visit);
    const setback = await attempt(async () => {
      const copyId = await this.secondThoughts.sendElsewhere(referral, visit.actor);
      reply.redirect(await this.signIn.to(copyId, visit.actor, reply), 303);
    });
    if (setback) await this.referralPage.send(reply, visit, setback);
  }

  @Get('replies/:replyId')
  async letter(
    @ThisVisit() { referral, actor }: Visit,
    @Param('replyId') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const letter = await this.dossiers.reply(referral.id, id);
    if (!letter) throw new PageError('notFound');
    await this.audit.downloaded(actor, referral.id, `reply ${letter.reply.id}`);
    sendFile(reply, letter.reply, letter.bytes);
  }

  private async dossierOf({ referral }: Visit): Promise<Dossier> {
    const dossier = await this.dossiers.of(referral.id);
    if (!dossier) throw new PageError('notFound');
    return dossier;
  }

  private async renderWithdraw(
    reply: FastifyReply,
    visit: Visit,
    { referral, progress, appointments }: Dossier,
    setback?: Setback,
  ): Promise<void> {
    const view = {
      shouldTelephone:
        progress.ubrn !== null ||
        isEmergency(referral.details.urgent) ||
        appointments.some(({ cancellation }) => !cancellation),
      ...errorsView(setback?.problems ?? [], (field) => `#${field}`),
    };
    await this.pages.sendFor(visit, reply, 'withdraw', view, setback?.status);
  }
}
