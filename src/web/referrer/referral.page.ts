import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AttachmentService } from '../../attachments/attachment.service';
import { formatInstant } from '../../clinical/calendar';
import { CLINICS, CONSENT_GIVERS, isEmergency, URGENCIES } from '../../clinical/code-lists';
import type { Route } from '../../directory/service.entity';
import { SentReferralService } from '../../progress/sent-referral.service';
import { clinicOf } from '../../referrals/details/referral-details.dto';
import type { ChosenService } from '../../referrals/referral.entity';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { type EligibleService, EligibleServicesService } from '../../submission/eligible-services.service';
import { cautionsOn } from '../../submission/route-cautions';
import { problemsInDetails } from '../../submission/submission-gate';
import { WithdrawalService } from '../../submission/withdrawal.service';
import { asLinks, errorsView, type FormFailure } from '../shared/form-failure';
import { PageRenderer } from '../shared/page-renderer';
import { AdviceView } from './advice-view';
import { FORM_PAGES } from './form-pages';
import { formLink } from './forms/forms';
import { optionsFrom } from './forms/questions';
import { progressView } from './progress-view';
import type { PageContext } from './session.guard';
import { summaryView } from './summary-view';

const ROUTE_HINTS: Record<Route, string | null> = {
  direct: null,
  ers: 'Reached through e-RS, where someone must enter it first',
  bars: 'Gets the referral and its findings, but no letter or files',
};

const waitIn = ({ waitWeeks }: ChosenService): string | null =>
  waitWeeks === null ? null : waitWeeks > 1 ? `about ${waitWeeks} weeks` : 'a week or so';

/** The referral's own page: "check and send" while it is open, and a record of what happened once it has ended. */
@Injectable()
export class ReferralPage {
  constructor(
    private readonly pages: PageRenderer,
    private readonly servicesOnOffer: EligibleServicesService,
    private readonly attachments: AttachmentService,
    private readonly attention: AdviceView,
    private readonly sentReferrals: SentReferralService,
    private readonly secondThoughts: WithdrawalService,
    private readonly unsavedForms: UnsavedFormService,
  ) {}

  async send(reply: FastifyReply, visit: PageContext, failure?: FormFailure): Promise<void> {
    const { id, details, ending, replacesId } = visit.referral;
    const linkTo = (field: string): string => formLink(visit.path, field) ?? `#${field}`;
    const attachments = await this.attachments.list(id);
    const common = {
      ...summaryView(visit.referral, attachments),
      ...errorsView(failure?.problems ?? [], linkTo),
      urgency: details.urgent && URGENCIES[details.urgent].label,
      emergency: isEmergency(details.urgent),
      routine: details.urgent === 'notUrgent',
    };
    if (ending) {
      const wait = 'service' in ending && ending.service ? waitIn(ending.service) : null;
      const sentReferral = await this.sentReferrals.of(id);
      const view = {
        ...common,
        progress:
          sentReferral &&
          progressView(
            sentReferral,
            await this.sentReferrals.delivery(sentReferral),
            await this.secondThoughts.replacement(id),
          ),
        referralId: id,
        endedAt: formatInstant(ending.at),
        wait,
        hasFiles: attachments.length > 0,
        cautions: sentReferral ? cautionsOn(sentReferral.progress.route, details, attachments) : [],
      };
      await this.pages.sendFor(visit, reply, 'ended', view, failure?.status);
      return;
    }

    const clinic = clinicOf(details);
    const old = replacesId ? await this.sentReferrals.of(replacesId) : null;
    const view = {
      ...common,
      replaced: old && {
        service: old.referral.ending.service.name,
        rejection: old.progress.stage === 'rejected' && old.steps.at(-1)?.words,
        isReceived: old.progress.receivedAt !== null,
      },
      clinic: clinic && CLINICS[clinic].label,
      services: (await this.servicesOnOffer.to(visit.referral)).map((service) => asOption(service, common.routine)),
      toTelephone: common.emergency ? await this.servicesOnOffer.toTelephone(visit.referral) : [],
      consentGivers: optionsFrom(CONSENT_GIVERS),
      unsaved: (await this.unsavedForms.pagesOf(id))
        .filter((page) => page !== visit.page)
        .map((page) => ({ text: FORM_PAGES.get(page), href: visit.path + page })),
      gaps: asLinks(problemsInDetails(details), linkTo),
      advice: await this.attention.adviceFor(visit),
    };
    await this.pages.sendFor(visit, reply, 'check', view, failure?.status);
  }
}

/** The wait is a routine one, and would mislead on any other referral. */
function asOption(service: EligibleService, routine: boolean): object {
  const wait = routine && waitIn(service);
  const facts = [
    wait && `Wait ${wait}`,
    service.address,
    !routine && service.telephone && `Telephone ${service.telephone}`,
    ROUTE_HINTS[service.route],
  ];
  return {
    value: service.id,
    text: service.name,
    hint: facts.filter(Boolean).join('. '),
    notes: service.cautions.map(({ message }) => message),
  };
}
