import type { Reference } from 'fhir/r4';
import type { Attachment } from '../../documents/attachment.entity';
import { asUuid } from '../../http/uuid';

/**
 * The resources that belong to one referral, and what each adds to the referral's ID to make its own.
 * Even the Patient is the referral's own: an NHS number that nobody has traced is no ground for merging two.
 */
const PARTS = {
  request: { type: 'ServiceRequest', suffix: '' },
  patient: { type: 'Patient', suffix: '-patient' },
  referrer: { type: 'Practitioner', suffix: '-referrer' },
  referrerRole: { type: 'PractitionerRole', suffix: '-referrer' },
  practice: { type: 'Organization', suffix: '-practice' },
  gp: { type: 'Practitioner', suffix: '-gp' },
  gpPractice: { type: 'Organization', suffix: '-gp-practice' },
  letter: { type: 'DocumentReference', suffix: '-letter' },
  letterPdf: { type: 'Binary', suffix: '-letter' },
} as const;
export type Part = keyof typeof PARTS;

export const idOf = (referralId: string, part: Part): string => referralId + PARTS[part].suffix;

const pathOf = (referralId: string, part: Part): string => `${PARTS[part].type}/${idOf(referralId, part)}`;

export const referenceTo = (referralId: string, part: Part, display?: string | null): Reference => ({
  reference: pathOf(referralId, part),
  display: display ?? undefined,
});

export const attachmentId = ({ referralId, id }: Attachment): string => `${referralId}-file-${id}`;

const UUID_LENGTH = 36;

/** The referral that a resource's ID would belong to. */
export const referralIdIn = (resourceId: string): string | null => asUuid(resourceId.slice(0, UUID_LENGTH));
