import { type EntityManager, In } from 'typeorm';
import type { AuditEntry } from '../audit/audit-entry.entity';
import { findNhsNumberMentions } from '../audit/history';
import { Referral } from '../referrals/referral.entity';
import { Trace } from '../tracing/trace.entity';

/** How an operator names a patient. */
export type DataSubject = { referralId: string } | { nhsNumber: string };

export const nhsNumbersIn = (subjects: DataSubject[]): string[] =>
  subjects.flatMap((each) => ('nhsNumber' in each ? each.nhsNumber : []));
export const referralIdsIn = (subjects: DataSubject[]): string[] =>
  subjects.flatMap((each) => ('referralId' in each ? each.referralId : []));

/** Finds the subjects' referrals, by the number that was given or that a trace found, oldest first. */
export async function referralsOf(manager: EntityManager, subjects: DataSubject[]): Promise<Referral[]> {
  const nhsNumber = In(nhsNumbersIn(subjects));
  const traced = (await manager.findBy(Trace, { foundNhsNumber: nhsNumber })).map(({ referralId }) => referralId);
  return manager.find(Referral, {
    where: [{ id: In([...referralIdsIn(subjects), ...traced]) }, { nhsNumber }],
    order: { createdAt: 'ASC' },
  });
}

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
