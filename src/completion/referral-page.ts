import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { formatInstant } from '../clinical/calendar';
import { CONSENT_GIVERS, isEmergency } from '../clinical/code-lists';
import { Directory } from '../directory/directory';
import { clinicOf } from '../referrals/details/referral-details.dto';
import { gapsInDetails } from '../referrals/gate';
import { linkToField } from './forms';
import { Pages } from './pages';
import { optionsFrom } from './questions';
import { asLinks, errorsView, type Setback } from './setback';
import { summaryView } from './summary-view';
import type { Visit } from './visit';

/** The referral's own page: "check and send" while it is open, and a record of what happened once it has ended. */
@Injectable()
export class ReferralPage {
  constructor(
    private readonly pages: Pages,
    private readonly directory: Directory,
  ) {}

  async send(reply: FastifyReply, visit: Visit, setback?: Setback): Promise<void> {
    const { id, details, ending } = visit.referral;
    const common = { ...summaryView(visit.referral), referralId: id, emergency: isEmergency(details.urgent) };
    if (ending) {
      this.pages.sendFor(
        visit,
        reply,
        'ended',
        { ...common, ending, endedAt: formatInstant(ending.at) },
        setback?.status,
      );
      return;
    }

    const clinic = clinicOf(details);
    const services = clinic ? await this.directory.taking(clinic) : [];
    const linkTo = (field: string): string => linkToField(visit.path, field);
    const view = {
      ...common,
      hasClinic: clinic !== null,
      services: services.map(({ id: value, name, odsCode }) => ({ value, text: `${name} (${odsCode})` })),
      consentGivers: optionsFrom(CONSENT_GIVERS),
      gaps: asLinks(gapsInDetails(details), linkTo),
      ...errorsView(setback?.problems ?? [], linkTo),
    };
    this.pages.sendFor(visit, reply, 'check', view, setback?.status);
  }
}
