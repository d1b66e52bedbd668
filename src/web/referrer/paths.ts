import type { Settings } from '../../platform/config/settings';

/** A referral's pages are the same by its link as they are for its practice's staff. */
export const REFERRAL_ROUTES = ['complete/:id', 'practice/referrals/:id'];

/** The referral's own page. Every address that its cookie is sent to lies under this one. */
export const referralPath = ({ basePath }: Settings, id: string): string => `${basePath}/complete/${id}`;

export const staffReferralPath = ({ basePath }: Settings, id: string): string => `${basePath}/practice/referrals/${id}`;
