import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AuditService } from '../../audit/audit.service';
import { isEmergency } from '../../clinical/code-lists';
import { LetterService } from '../../letters/letter.service';
import { readDocument } from '../../platform/parsing/read-document';
import { cleanText } from '../../platform/parsing/text';
import { InvalidInput, VersionConflict } from '../../referrals/referral.errors';
import { ReferralService } from '../../referrals/referral.service';
import { Submission } from '../../submission/submission.dto';
import { SubmissionService } from '../../submission/submission.service';
import type { Answers } from '../shared/form-answers';
import { errorsView, type FormFailure, tryForm } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { PageRenderer } from '../shared/page-renderer';
import { REFERRAL_ROUTE } from './paths';
import { ReferralPage } from './referral.page';
import { ForSessions } from './referrer.decorators';
import { CurrentPage, type PageContext } from './session.guard';

/** The referral's page, its three endings and its letter. */
@Controller(REFERRAL_ROUTE)
@ForSessions()
export class ReferralController {
  constructor(
    private readonly endings: SubmissionService,
    private readonly referrals: ReferralService,
    private readonly letters: LetterService,
    private readonly referralPage: ReferralPage,
    private readonly pages: PageRenderer,
    private readonly audit: AuditService,
  ) {}

  @Get()
  show(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    return this.referralPage.send(reply, visit);
  }

  @Post('submit')
  submit(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    return this.send(visit, reply, 'submitted');
  }

  @Post('print')
  print(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    return this.send(visit, reply, 'printed');
  }

  @Get('close')
  async askWhy(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    if (visit.referral.ending) reply.redirect(visit.path, 303);
    else await this.renderClose(reply, visit);
  }

  @Post('close')
  async close(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    const failure = await tryForm(async () => {
      refuseIfStale(visit);
      await this.endings.end(
        visit.referral,
        {
          status: 'closednotsubmitted',
          reason: cleanText(visit.answers.reason ?? ''),
        },
        visit.actor,
      );
    });
    if (failure) await this.renderClose(reply, visit, failure);
    else reply.redirect(visit.path, 303);
  }

  @Get('letter.pdf')
  async letter(@CurrentPage() { referral, actor }: PageContext, @Res() reply: FastifyReply): Promise<void> {
    const pdf = await this.letters.find(referral.id);
    if (!pdf) throw new PageError('notFound');
    await this.audit.downloaded(actor, referral.id, 'the letter');
    // The pages' policy can stop a browser's own PDF viewer from loading.
    reply.removeHeader('Content-Security-Policy');
    reply
      .type('application/pdf')
      .header('Content-Disposition', `inline; filename="referral-${referral.id}.pdf"`)
      .send(pdf);
  }

  private async send(visit: PageContext, reply: FastifyReply, status: 'submitted' | 'printed'): Promise<void> {
    const failure = await tryForm(async () => {
      refuseIfStale(visit);
      await this.endings.end(visit.referral, { status, submission: submissionIn(visit.answers) }, visit.actor);
    });
    if (failure)
      await this.referralPage.send(reply, { ...visit, referral: await this.referrals.get(visit.referral.id) }, failure);
    else reply.redirect(visit.path, 303);
  }

  private async renderClose(reply: FastifyReply, visit: PageContext, failure?: FormFailure): Promise<void> {
    const view = {
      emergency: isEmergency(visit.referral.details.urgent),
      ...errorsView(failure?.problems ?? [], (field) => `#${field}`),
    };
    await this.pages.sendFor(visit, reply, 'close', view, failure?.status);
  }
}

/** The clinician must have seen the referral as it now is. One that has ended answers for itself. */
function refuseIfStale({ referral, answers }: PageContext): void {
  if (!referral.ending && Number(answers.version) !== referral.version) throw new VersionConflict();
}

function submissionIn({ serviceID, 'consent.givenBy': givenBy, emergencyContact }: Answers): Submission {
  const { value, faults } = readDocument(
    Submission,
    Object.entries({ serviceID, consent: { givenBy }, emergencyContact }),
  );
  if (faults.length > 0) throw new InvalidInput(faults);
  return value;
}
