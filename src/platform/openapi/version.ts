/** The edition of the Eyecare electronic Referral API standard that we implement. */
export const STANDARD_VERSION = '1.0.0';

export const isSupportedVersion = (asked: string): boolean => ['1', '1.0', STANDARD_VERSION].includes(asked);
