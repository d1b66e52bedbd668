import { type EntityManager, In } from 'typeorm';
import type { AuditEntry } from '../audit/audit-entry.entity';
import { findNhsNumberMentions } from '../audit/history';
import { Referral } from '../referrals/referral.entity';

/** How an operator names a patient. */
export type DataSubject = { referralId: string } | { nhsNumber: string };

export const nhsNumbersIn = (subjects: DataSubject[]): string[] =>
  subjects.flatMap((each) => ('nhsNumber' in each ? each.nhsNumber : []));
export const referralIdsIn = (subjects: DataSubject[]): string[] =>
  subjects.flatMap((each) => ('referralId' in each ? each.referralId : []));

/** Finds the subjects' referrals, oldest first. */
export const referralsOf = (manager: EntityManager, subjects: DataSubject[]): Promise<Referral[]> =>
  manager.find(Referral, {
    where: [{ id: In(referralIdsIn(subjects)) }, { nhsNumber: In(nhsNumbersIn(subjects)) }],
    order: { createdAt: 'ASC' },
  });

/** The trails of a referral, even a purged one, or of every referral that has or has had an NHS number. */
export async function trailsOf(
  manager: EntityManager,
  subject: DataSubject,
): Promise<{ ids: string[]; searches: AuditEntry[] }> {
  if ('referralId' in subject) return { ids: [subject.referralId], searches: [] };
  const { searches, formerReferralIds } = await findNhsNumberMentions(manager, [subject.nhsNumber]);
  const current = (await referralsOf(manager, [subject])).map(({ id }) => id);
  return { ids: [...new Set([...current, ...formerReferralIds])], searches };
}
