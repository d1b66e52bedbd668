import { sizeAndHashOf } from '../attachments/digest';
import type { Urgency } from '../clinical/code-lists';
import type { Change } from '../events/event-recorder';
import { Letter } from '../letters/letter.entity';
import { nextCommitTime } from '../progress/commit-clock';
import { lockProgress, revoke } from '../progress/progress-updates';
import { startProgress } from '../progress/start-progress';
import { updateOpenReferral } from '../referrals/referral-updates';
import { type Printed, Referral, type Submitted } from '../referrals/referral.entity';

/** Ends a draft as submitted or printed. The letter is stored in the same transaction, so none is ever sent without one. */
export async function storeSent(
  change: Change,
  draft: Referral,
  ending: Submitted | Printed,
  pdf: Buffer,
  priority?: Urgency,
): Promise<void> {
  const [{ transaction, record }, { id: referralId, replacesId }] = [change, draft];
  const { status, at, service, consentGivenBy, emergencyContact } = ending;
  const providerOdsCode = ending.status === 'submitted' ? ending.service.odsCode : null;
  await updateOpenReferral(transaction, draft, { status, ending, providerOdsCode });
  await transaction.insert(Letter, { referralId, pdf });
  if (ending.status === 'submitted') {
    const submitted = { referral: { ...draft, ending }, letter: sizeAndHashOf(pdf), priority };
    await startProgress(transaction, [{ ...submitted, at: await nextCommitTime(transaction) }]);
  }
  await record({
    type: status,
    referralId,
    at,
    serviceId: service?.id ?? null,
    consentGivenBy,
    emergencyContact,
    copyToGp: 'copyToGp' in ending,
  });
  if (replacesId) await revoke(await lockProgress(change, replacesId), { replacedBy: referralId });
}
