import { Injectable } from '@nestjs/common';
import { AttachmentService } from '../attachments/attachment.service';
import { sizeAndHashOf } from '../attachments/digest';
import { appendToTrails, type AuditEvent } from '../audit/audit-trail';
import { announce, push } from '../delivery/outbox/enqueue';
import { DirectoryService } from '../directory/directory.service';
import { listingOf } from '../directory/service.entity';
import type { Actor } from '../events/actor';
import { letterContent } from '../letters/letter-content';
import { LetterRenderer } from '../letters/letter-renderer';
import { LetterService } from '../letters/letter.service';
import { Database } from '../platform/database/database';
import { nextCommitTime } from '../progress/commit-clock';
import { lockProgress, revoke } from '../progress/progress-updates';
import { Progress } from '../progress/progress.entity';
import { startProgress } from '../progress/start-progress';
import { updateOpenReferral } from '../referrals/referral-updates';
import type { Ending, Printed, Referral, Submitted } from '../referrals/referral.entity';
import { AlreadyEnded, InvalidInput, VersionConflict } from '../referrals/referral.errors';
import { ReferralService } from '../referrals/referral.service';
import { problemsBeforeSending } from './submission-gate';
import type { Submission } from './submission.dto';

type Wanted =
  { status: 'submitted' | 'printed'; submission: Submission } | { status: 'closednotsubmitted'; reason: string };

/** The three ways a referral ends. Asking again for the ending it has is harmless; asking for another is refused. */
@Injectable()
export class SubmissionService {
  constructor(
    private readonly database: Database,
    private readonly referrals: ReferralService,
    private readonly directory: DirectoryService,
    private readonly letters: LetterService,
    private readonly press: LetterRenderer,
    private readonly attachments: AttachmentService,
  ) {}

  /** Ends the referral as the caller saw it. If it has been corrected since, the caller must look again. */
  async end(seen: Referral, wanted: Wanted, actor: Actor): Promise<void> {
    let { ending } = seen;
    if (!ending) {
      try {
        await this.store(seen, await this.decide(seen, wanted), actor);
        return;
      } catch (error) {
        if (!(error instanceof VersionConflict)) throw error;
        ({ ending } = await this.referrals.get(seen.id));
        if (!ending) throw error;
      }
    }
    // A success would tell the caller that a referral since withdrawn is with the service.
    const isRevoked = await this.database.read.existsBy(Progress, { referralId: seen.id, standing: 'revoked' });
    if (isRevoked || !isRepeat(ending, wanted)) throw new AlreadyEnded(ending.status);
  }

  private async decide(referral: Referral, wanted: Wanted): Promise<Ending> {
    const at = new Date().toISOString();
    if (wanted.status === 'closednotsubmitted') {
      if (wanted.reason) return { status: wanted.status, at, reason: wanted.reason };
      throw new InvalidInput([{ field: 'reason', message: 'Enter why the referral is not being sent' }]);
    }

    const { status, submission } = wanted;
    const service = submission.serviceID === null ? null : await this.directory.find(submission.serviceID);
    const gaps = problemsBeforeSending({ referral, submission, service, byHand: status === 'printed' });
    if (gaps.length > 0) throw new InvalidInput(gaps);

    // The gate has seen to consent, and to a service for a submission.
    return {
      status,
      at,
      service: service && listingOf(service),
      consentGivenBy: submission.consent?.givenBy,
      emergencyContact: submission.emergencyContact,
    } as Submitted | Printed;
  }

  private async store(referral: Referral, ending: Ending, actor: Actor): Promise<void> {
    if (ending.status === 'closednotsubmitted') {
      await this.database.write(async (transaction) => {
        await updateOpenReferral(transaction, referral, { status: ending.status, ending });
        await announce(transaction, referral.id, 'closed', ending.at);
        await appendToTrails(transaction, actor, {
          trailId: referral.id,
          action: 'closed',
          detail: { reason: ending.reason },
        });
      });
      return;
    }

    // Made before the transaction, which must stay short, and stored in it, so nothing is ever sent without its letter.
    const attachments = await this.attachments.list(referral.id);
    const pdf = await this.press.draw(letterContent(referral, ending, attachments));
    const providerOdsCode = ending.status === 'submitted' ? ending.service.odsCode : null;
    await this.database.write(async (transaction) => {
      await updateOpenReferral(transaction, referral, { status: ending.status, ending, providerOdsCode });
      await this.letters.store(transaction, referral.id, pdf);
      if (ending.status === 'submitted') {
        const at = await nextCommitTime(transaction);
        await startProgress(transaction, [
          { referral: { ...referral, ending }, letter: sizeAndHashOf(pdf), attachments, at },
        ]);
        await push(transaction, referral.id, 'referral');
      }
      await announce(transaction, referral.id, ending.status, ending.at);

      const { service, consentGivenBy, emergencyContact } = ending;
      const detail = { serviceID: service?.id ?? null, consentGivenBy, emergencyContact };
      const events: AuditEvent[] = [{ trailId: referral.id, action: ending.status, detail }];
      const revocation = { replacedBy: referral.id };
      if (referral.replacesId && (await revoke(await lockProgress(transaction, referral.replacesId), revocation))) {
        events.push({ trailId: referral.replacesId, action: 'replaced', detail: revocation });
      }
      await appendToTrails(transaction, actor, ...events);
    });
  }
}

/** Another service or reason is no repeat: a success would tell the caller that it had been recorded. */
function isRepeat(ending: Ending, wanted: Wanted): boolean {
  if (ending.status === 'closednotsubmitted' || wanted.status === 'closednotsubmitted') {
    return 'reason' in ending && 'reason' in wanted && ending.reason === wanted.reason;
  }
  const { serviceID, consent, emergencyContact } = wanted.submission;
  const agrees = (asked: unknown, held: unknown): boolean => !asked || asked === held;
  return (
    ending.status === wanted.status &&
    agrees(serviceID, ending.service?.id) &&
    agrees(consent?.givenBy, ending.consentGivenBy) &&
    agrees(emergencyContact, ending.emergencyContact)
  );
}
