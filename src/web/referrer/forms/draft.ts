import { createHash } from 'node:crypto';
import { isSameJson } from '../../../platform/parsing/json';
import type { ReferralDetails } from '../../../referrals/details/referral-details.dto';
import { VersionConflict } from '../../../referrals/referral.errors';
import type { Answers } from '../../shared/form-answers';
import type { Boxes, Question } from './questions';

/** One question, as it stands between the record and what was posted. */
export interface Draft {
  /** What was typed, or else what the record holds now. */
  boxes: Boxes;
  isEdited: boolean;
  /** What the record holds now, if another tab changed this very answer. */
  rival: Boxes | null;
  /** What was posted, if it is only what a stale page showed, and the record has moved on from it. */
  outdated: Boxes | null;
  /** Stands for the record's answer. The form posts it back in `drawn`. */
  digest: string;
}

const digestOf = (boxes: Boxes): string =>
  createHash('sha256').update(JSON.stringify(boxes)).digest('base64url').slice(0, 12);

/**
 * Only what the clinician edited counts. So saving never rewrites a value that a control cannot show exactly,
 * and a stale tab's untouched boxes never undo another tab's work.
 *
 * An answer that differs from the record, and is what its page first showed, was either left alone in a stale tab or
 * chosen again after pressing Back. If nothing else was edited, it can only be what the clinician meant to save.
 */
export function draftsOf(questions: Question[], details: ReferralDetails, posted: Answers): Map<Question, Draft> {
  const compared = questions.map((question) => {
    const held = question.boxesFor(details);
    const typed = Object.fromEntries(
      Object.entries(held).map(([name, value]) => [name, posted[name]?.replaceAll('\r\n', '\n') ?? value]),
    );
    const digest = digestOf(held);
    const drawn = posted.drawn ?? digest;
    const differs = !isSameJson(typed, held);
    return {
      question,
      held,
      typed,
      digest,
      differs,
      isNew: differs && !drawn.includes(digestOf(typed)),
      hasMoved: !drawn.includes(digest),
    };
  });
  const isAnyNew = compared.some(({ isNew }) => isNew);

  return new Map(
    compared.map(({ question, held, typed, digest, differs, isNew, hasMoved }) => {
      const isEdited = isAnyNew ? isNew : differs;
      const [rival, outdated] = [isEdited && hasMoved ? held : null, differs && !isEdited ? typed : null];
      return [question, { boxes: isEdited ? typed : held, isEdited, rival, outdated, digest }];
    }),
  );
}

/** Refuses to pass over a posted answer that differs from the record. */
export function correctionsIn(
  questions: Question[],
  details: ReferralDetails,
  posted: Answers,
): Record<string, unknown> {
  const drafts = [...draftsOf(questions, details, posted)];
  if (drafts.some(([, { outdated }]) => outdated)) throw new VersionConflict();
  return Object.fromEntries(
    drafts.flatMap(([question, { boxes, isEdited }]) =>
      isEdited ? Object.entries(question.corrections(boxes, details)) : [],
    ),
  );
}
