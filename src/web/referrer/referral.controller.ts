import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Audit } from '../../audit/audit.service';
import { isEmergency } from '../../clinical/code-lists';
import { Letters } from '../../letters/letter.service';
import { readDocument } from '../../platform/parsing/read-document';
import { cleanText } from '../../platform/parsing/text';
import { ChangedMeanwhile, NotAccepted } from '../../referrals/referral.errors';
import { Referrals } from '../../referrals/referral.service';
import { Submission } from '../../submission/submission.dto';
import { Endings } from '../../submission/submission.service';
import type { Answers } from '../shared/form-answers';
import { attempt, errorsView, type Setback } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { Pages } from '../shared/page-renderer';
import { REFERRAL_ROUTE } from './paths';
import { ReferralPage } from './referral.page';
import { ForVisits } from './referrer.decorators';
import { ThisVisit, type Visit } from './session.guard';

/** The referral's page, its three endings and its letter. */
@Controller(REFERRAL_ROUTE)
@ForVisits()
export class CompletionController {
  constructor(
    private readonly endings: Endings,
    private readonly referrals: Referrals,
    private readonly letters: Letters,
    private readonly referralPage: ReferralPage,
    private readonly pages: Pages,
    private readonly audit: Audit,
  ) {}

  @Get()
  show(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    return this.referralPage.send(reply, visit);
  }

  @Post('submit')
  submit(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    return this.send(visit, reply, 'submitted');
  }

  @Post('print')
  print(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    return this.send(visit, reply, 'printed');
  }

  @Get('close')
  async askWhy(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    if (visit.referral.ending) reply.redirect(visit.path, 303);
    else await this.renderClose(reply, visit);
  }

  @Post('close')
  async close(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    const setback = await attempt(async () => {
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
    if (setback) await this.renderClose(reply, visit, setback);
    else reply.redirect(visit.path, 303);
  }

  @Get('letter.pdf')
  async letter(@ThisVisit() { referral, actor }: Visit, @Res() reply: FastifyReply): Promise<void> {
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

  private async send(visit: Visit, reply: FastifyReply, status: 'submitted' | 'printed'): Promise<void> {
    const setback = await attempt(async () => {
      refuseIfStale(visit);
      await this.endings.end(visit.referral, { status, submission: submissionIn(visit.answers) }, visit.actor);
    });
    if (setback)
      await this.referralPage.send(reply, { ...visit, referral: await this.referrals.get(visit.referral.id) }, setback);
    else reply.redirect(visit.path, 303);
  }

  private async renderClose(reply: FastifyReply, visit: Visit, setback?: Setback): Promise<void> {
    const view = {
      emergency: isEmergency(visit.referral.details.urgent),
      ...errorsView(setback?.problems ?? [], (field) => `#${field}`),
    };
    await this.pages.sendFor(visit, reply, 'close', view, setback?.status);
  }
}

/** The clinician must have seen the referral as it now is. One that has ended answers for itself. */
function refuseIfStale({ referral, answers }: Visit): void {
  if (!referral.ending && Number(answers.version) !== referral.version) throw new ChangedMeanwhile();
}

function submissionIn({ serviceID, 'consent.givenBy': givenBy, emergencyContact }: Answers): Submission {
  const { value, faults } = readDocument(
    Submission,
    Object.entries({ serviceID, consent: { givenBy }, emergencyContact }),
  );
  if (faults.length > 0) throw new NotAccepted(faults);
  return value;
}
