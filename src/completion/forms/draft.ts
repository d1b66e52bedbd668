import { createHash } from 'node:crypto';
import { isSameJson } from '../../reading/json';
import type { ReferralDetails } from '../../referrals/details/referral-details.dto';
import type { Answers } from '../visit';
import type { Boxes, Question } from './questions';

/** One question, as it stands between the record and what was posted. */
export interface Draft {
  /** What was typed, or else what the record holds now. */
  boxes: Boxes;
  isEdited: boolean;
  /** What the record holds now, if another tab changed this very answer. */
  rival: Boxes | null;
  /** Stands for the record's answer. The form posts it back in `drawn`. */
  digest: string;
}

const digestOf = (boxes: Boxes): string =>
  createHash('sha256').update(JSON.stringify(boxes)).digest('base64url').slice(0, 12);

/**
 * Only what the clinician edited counts. So saving never rewrites a value that a control cannot show exactly,
 * and a stale tab's untouched boxes never undo another tab's work.
 */
export function draftOf(question: Question, details: ReferralDetails, posted: Answers): Draft {
  const held = question.boxesFor(details);
  const typed = Object.fromEntries(
    Object.entries(held).map(([name, value]) => [name, posted[name]?.replaceAll('\r\n', '\n') ?? value]),
  );
  const digest = digestOf(held);
  const drawn = posted.drawn ?? digest;
  const isEdited = !isSameJson(typed, held) && !drawn.includes(digestOf(typed));
  return { boxes: isEdited ? typed : held, isEdited, rival: isEdited && !drawn.includes(digest) ? held : null, digest };
}

export const correctionsIn = (
  questions: Question[],
  details: ReferralDetails,
  posted: Answers,
): Record<string, unknown> =>
  Object.fromEntries(
    questions.flatMap((question) => {
      const { boxes, isEdited } = draftOf(question, details, posted);
      return isEdited ? Object.entries(question.corrections(boxes, details)) : [];
    }),
  );
