import type { Settings } from '../../platform/config/settings';

export const REFERRAL_ROUTE = 'complete/:id';

/** The referral's own page. Every address that its cookie is sent to lies under this one. */
export const referralPath = ({ basePath }: Settings, id: string): string => `${basePath}/complete/${id}`;

export const SIGNED_OUT_PATH = '/signed-out';
