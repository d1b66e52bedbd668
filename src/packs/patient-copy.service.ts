import { Injectable } from '@nestjs/common';
import type { Principal } from '../access/principal';
import { AuditService } from '../audit/audit.service';
import { formatDate } from '../clinical/calendar';
import { isEmergency, type Urgency, urgencyOfRank } from '../clinical/code-lists';
import { endOfLimit } from '../clinical/time-limits';
import { limitOf, type ServiceLimits } from '../follow-up/wait-limits';
import type { LetterBlock, LetterContent } from '../letters/letter-layout';
import { LetterService } from '../letters/letter.service';
import { Settings } from '../platform/config/settings';
import { type ReferralOverview, ReferralOverviewService } from '../progress/referral-overview.service';
import { type Printed, Referral, type Submitted } from '../referrals/referral.entity';
import { identityOf } from '../referrals/summary/identity';
import { canAddTo } from '../submission/addition.service';

const POINT_SIZE = 16;

const paragraphs = (heading: string, ...texts: (string | null | undefined | false)[]): LetterBlock => ({
  heading: [heading],
  rows: texts.flatMap((text) => (text ? [[text]] : [])),
});

/** A patient's copy is offered only while it is true that they are on their way to this service. */
export const hasPatientCopy = ({ referral, sent }: Pick<ReferralOverview, 'referral' | 'sent'>): boolean =>
  sent ? canAddTo(sent.progress) : referral.status === 'printed';

/** Draws the patient's copy, in large print and plain words. It gives no reason, clinic type or finding. */
@Injectable()
export class PatientCopyService {
  constructor(
    private readonly overviews: ReferralOverviewService,
    private readonly letters: LetterService,
    private readonly audit: AuditService,
    private readonly settings: Settings,
  ) {}

  /** Returns null unless `hasPatientCopy`. */
  async download(principal: Principal, referral: Referral): Promise<Buffer | null> {
    const [overview, { ending }] = [await this.overviews.of(principal, referral), referral];
    if (!hasPatientCopy(overview) || !ending || ending.status === 'closednotsubmitted') return null;
    const pdf = await this.letters.draw(this.contentOf(overview, ending));
    await this.audit.downloaded(principal.actor, referral.id, 'the patient’s copy');
    return pdf;
  }

  private contentOf(
    { referral: { reference, details }, sent }: ReferralOverview,
    { service, at }: Submitted | Printed,
  ): LetterContent {
    const [{ name }, { practice }] = [identityOf(details), details.referrer];
    const urgency = sent ? urgencyOfRank(sent.progress.priorityRank) : (details.urgent ?? 'notUrgent');
    const telephone = (isEmergency(urgency) ? service?.emergencyTelephone : null) ?? service?.telephone;
    const optician = `your optician${practice.name ? `, ${practice.name}` : ''}${practice.telephone ? `, on ${practice.telephone}` : ''}`;

    const blocks = [
      paragraphs(
        'Where you have been referred',
        service?.name ?? 'An eye service. Your optician can tell you which one.',
        service?.address,
      ),
      paragraphs(
        'When you should hear',
        this.whenToHear(urgency, at, sent?.service ?? (service && { ...service, waitLimits: null })),
      ),
      paragraphs(
        isEmergency(urgency) ? 'If you are not sure where to go' : 'If you have not heard by then',
        telephone ? `Ring the eye service on ${telephone}. You can also ring ${optician}.` : `Ring ${optician}.`,
        `Give them this reference: ${reference}`,
      ),
      paragraphs(
        'If your sight gets worse',
        'Do not wait. Get urgent help the same day.',
        'Ring your optician, or NHS 111.',
        'Go to A&E or ring 999 if you suddenly lose sight, or have severe pain in an eye.',
      ),
    ];
    return {
      title: 'Your eye care referral',
      urgency: '',
      pressing: false,
      notice: null,
      patientName: name,
      patientIdentifiers: `Reference ${reference}`,
      footer: `You were referred on ${formatDate(at)}.`,
      createdAt: new Date(),
      bands: [[blocks]],
      pointSize: POINT_SIZE,
    };
  }

  /** The date is the end of the limit for triage, and then of the limit for booking. */
  private whenToHear(urgency: Urgency, sentAt: string, service: ServiceLimits | null): string {
    if (urgency === 'emergencyASAP')
      return 'You need to be seen as soon as possible. Go where your optician has told you to, now.';
    if (urgency === 'emergency24Hours')
      return 'You need to be seen within 24 hours. Go where your optician has told you to.';
    const by = (['triage', 'booking'] as const).reduce(
      (since, kind) => endOfLimit(since, limitOf(kind, urgency, service, this.settings)),
      sentAt,
    );
    return `${urgency === 'urgent' ? 'Your referral is urgent. ' : ''}The eye service should contact you by ${formatDate(by)}.`;
  }
}
