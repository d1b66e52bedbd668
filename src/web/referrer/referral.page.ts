import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Attachments } from '../../attachments/attachment.service';
import { formatInstant } from '../../clinical/calendar';
import { CLINICS, CONSENT_GIVERS, isEmergency, URGENCIES } from '../../clinical/code-lists';
import type { Route } from '../../directory/service.entity';
import { Dossiers } from '../../progress/sent-referral.service';
import { clinicOf } from '../../referrals/details/referral-details.dto';
import type { ChosenService } from '../../referrals/referral.entity';
import { UnsavedForms } from '../../referrals/unsaved-form.service';
import { type Offer, ServicesOnOffer } from '../../submission/eligible-services.service';
import { cautionsOn } from '../../submission/route-cautions';
import { gapsInDetails } from '../../submission/submission-gate';
import { SecondThoughts } from '../../submission/withdrawal.service';
import { asLinks, errorsView, type Setback } from '../shared/form-failure';
import { Pages } from '../shared/page-renderer';
import { Attention } from './advice-view';
import { FORM_PAGES } from './form-pages';
import { formLink } from './forms/forms';
import { optionsFrom } from './forms/questions';
import { progressView } from './progress-view';
import type { Visit } from './session.guard';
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
    private readonly pages: Pages,
    private readonly servicesOnOffer: ServicesOnOffer,
    private readonly attachments: Attachments,
    private readonly attention: Attention,
    private readonly dossiers: Dossiers,
    private readonly secondThoughts: SecondThoughts,
    private readonly unsavedForms: UnsavedForms,
  ) {}

  async send(reply: FastifyReply, visit: Visit, setback?: Setback): Promise<void> {
    const { id, details, ending, replacesId } = visit.referral;
    const linkTo = (field: string): string => formLink(visit.path, field) ?? `#${field}`;
    const attachments = await this.attachments.list(id);
    const common = {
      ...summaryView(visit.referral, attachments),
      ...errorsView(setback?.problems ?? [], linkTo),
      urgency: details.urgent && URGENCIES[details.urgent].label,
      emergency: isEmergency(details.urgent),
      routine: details.urgent === 'notUrgent',
    };
    if (ending) {
      const wait = 'service' in ending && ending.service ? waitIn(ending.service) : null;
      const dossier = await this.dossiers.of(id);
      const view = {
        ...common,
        progress:
          dossier &&
          progressView(dossier, await this.dossiers.whereabouts(dossier), await this.secondThoughts.replacement(id)),
        referralId: id,
        endedAt: formatInstant(ending.at),
        wait,
        hasFiles: attachments.length > 0,
        cautions: dossier ? cautionsOn(dossier.progress.route, details, attachments) : [],
      };
      await this.pages.sendFor(visit, reply, 'ended', view, setback?.status);
      return;
    }

    const clinic = clinicOf(details);
    const old = replacesId ? await this.dossiers.of(replacesId) : null;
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
      gaps: asLinks(gapsInDetails(details), linkTo),
      advice: await this.attention.adviceFor(visit),
    };
    await this.pages.sendFor(visit, reply, 'check', view, setback?.status);
  }
}

/** The wait is a routine one, and would mislead on any other referral. */
function asOption(service: Offer, routine: boolean): object {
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
