import type { Actor } from '../events/actor';
import { upsertAll } from '../platform/database/statements';
import { isSameJson } from '../platform/parsing/json';
import type { LockedProgress } from '../progress/progress-updates';
import type { ProviderMessage } from '../progress/progress.entity';
import { ReplyCorrection, replyState } from '../progress/reply-correction.entity';
import { Reply } from '../progress/reply.entity';
import { VersionConflict } from '../referrals/referral.errors';
import { IndexedCode, IndexedResource } from '../search/search-index.entity';
import {
  type FindExisting,
  indexIdentifiers,
  MOST_OF_EACH,
  newId,
  refuse,
  type SentIdentifier,
  type Stored,
  tell,
} from './provider-change';

/** A provider's letters. These are allowed at any stage, since a letter often follows the end of care. */

export interface ReplyLetter extends ProviderMessage, Pick<Reply, 'mediaType' | 'size' | 'sha1'> {
  bytes: Buffer;
  codes: Omit<IndexedCode, 'partId'>[];
  identifiers: SentIdentifier[];
  /** Whether it says that it replaces this earlier reply to the same referral. */
  replaces: (earlier: Reply) => boolean;
}

const correctionsOf = ({ transaction, progress: { referralId } }: LockedProgress): Promise<ReplyCorrection[]> =>
  transaction.find(ReplyCorrection, { where: { referralId }, order: { at: 'ASC' } });

async function correct(
  { transaction, progress: { referralId }, at }: LockedProgress,
  correction: Omit<ReplyCorrection, 'referralId' | 'at'>,
): Promise<void> {
  await transaction.insert(ReplyCorrection, { ...correction, referralId, at });
  await transaction.update(IndexedResource, { id: correction.replyId }, { updatedAt: at });
}

export async function storeReply(
  locked: LockedProgress,
  { codes, identifiers, replaces, ...letter }: ReplyLetter,
  findExisting: FindExisting,
  actor: Actor,
): Promise<Stored> {
  const { transaction, progress, at } = locked;
  const { referralId, providerOdsCode } = progress;
  const held = await transaction.find(Reply, { where: { referralId }, order: { at: 'ASC' } });
  const corrections = await correctionsOf(locked);
  const replaced = held.filter((each) => replaces(each) && replyState(each.id, corrections).status === 'current');

  const existing = await findExisting(transaction);
  // Even one that no longer stands, so that a late retry cannot bring a wrong letter back.
  const same = held.find(({ sha1, asSent }) => sha1 === letter.sha1 && isSameJson(asSent, letter.asSent));
  if (existing && !same && replaced.length > 0)
    refuse('relatesTo', 'If-None-Exist matches an earlier letter, so this correction would be lost. Leave it out.');
  const repeated = existing ?? same?.id;
  if (repeated) return { id: repeated, isNew: false };
  if (held.length >= MOST_OF_EACH) refuse('context.related', `The referral has ${MOST_OF_EACH} replies already.`);

  const id = newId(referralId, 'reply');
  await transaction.insert(Reply, { ...letter, id, referralId, at });
  const part = { id, referralId, providerOdsCode, family: 'document', kind: 'reply', at, updatedAt: at } as const;
  await transaction.insert(IndexedResource, part);
  for (const code of codes) await upsertAll(transaction, IndexedCode, [{ ...code, partId: id }]);
  await indexIdentifiers(locked, id, identifiers);
  for (const { id: replyId } of replaced)
    await correct(locked, { replyId, status: 'superseded', replacedBy: id, reason: null });
  await tell(locked, actor, 'reply', { id, ...(replaced.length > 0 && { replaces: replaced.map((each) => each.id) }) });
  return { id, isNew: true };
}

export async function markEnteredInError(
  locked: LockedProgress,
  replyId: string,
  seenVersion: number,
  reason: string | null,
  actor: Actor,
): Promise<void> {
  if (replyState(replyId, await correctionsOf(locked)).version !== seenVersion) throw new VersionConflict();
  await correct(locked, { replyId, status: 'entered-in-error', replacedBy: null, reason });
  await tell(locked, actor, 'replyEnteredInError', { id: replyId, words: reason });
}
