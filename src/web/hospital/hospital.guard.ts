import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Settings } from '../../platform/config/settings';
import { header } from '../../platform/http/header';
import { ReferralService } from '../../referrals/referral.service';
import { UnsavedFormService } from '../../referrals/unsaved-form.service';
import { PageError } from '../shared/page-error';
import type { PageSession } from '../shared/page-session';
import { type PagePlace, ReferralPageGuard } from '../shared/referral-page.guard';
import { StaffCookie } from '../shared/staff-cookie';
import { AREAS } from '../shared/staff-paths';
import { withinArea } from '../shared/staff.guard';

export const HOSPITAL_REFERRAL_ROUTE = 'hospital/referrals/:id';

export const hospitalReferralPath = ({ basePath }: Settings, id: string): string =>
  `${basePath}/hospital/referrals/${id}`;

/** Admits a hospital's staff to one of its referrals. */
@Injectable()
export class HospitalGuard extends ReferralPageGuard {
  constructor(
    referrals: ReferralService,
    unsavedForms: UnsavedFormService,
    private readonly cookie: StaffCookie,
    private readonly settings: Settings,
  ) {
    super(referrals, unsavedForms);
  }

  protected async sessionOf(
    request: FastifyRequest,
    _referralId: string,
    isActivity: boolean,
  ): Promise<PageSession | null> {
    // A browser may fetch a page that nobody then looks at, and that must not count as its receipt.
    if (header(request, 'sec-purpose')?.includes('prefetch')) throw new PageError('notFound');
    const session = await this.cookie.sessionOf(request, isActivity);
    return session && withinArea(session, AREAS.hospital);
  }

  /** Each person has one piece of typing for a referral, which names its own form. */
  protected placeOf({ routeOptions }: FastifyRequest, referralId: string, { signedIn }: PageSession): PagePlace {
    const hasForm = /:id(\/(:form|stay|keep))?$/.test(routeOptions.url ?? '');
    return {
      path: hospitalReferralPath(this.settings, referralId),
      page: hasForm ? '' : null,
      typingKey: hasForm ? `hospital ${signedIn?.principal.id ?? ''}` : null,
    };
  }
}
