import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import type { Client } from '../access/client.entity';
import { Attachment } from '../attachments/attachment.entity';
import { type DeliveryStatus, deliveryStatusOf } from '../delivery/outbox/outbox-status.reader';
import { Service } from '../directory/service.entity';
import { Database } from '../platform/database/database';
import { Referral, type SubmittedReferral } from '../referrals/referral.entity';
import { Appointment } from './appointment.entity';
import { Progress, Step } from './progress.entity';
import { ReplyCorrection } from './reply-correction.entity';
import { Reply } from './reply.entity';

/** A submitted referral and all that has come of it, without the bytes of any document. */
export interface SentReferral {
  referral: SubmittedReferral;
  progress: Progress;
  service: Service;
  /** Each list is oldest first. */
  attachments: Attachment[];
  steps: Step[];
  appointments: Appointment[];
  replies: Reply[];
  replyCorrections: ReplyCorrection[];
}

@Injectable()
export class SentReferralService {
  constructor(private readonly database: Database) {}

  /** For a caller who has shown a right to this very referral. Null unless it was submitted. */
  async of(referralId: string): Promise<SentReferral | null> {
    const [sentReferral] = await this.load(await this.database.read.findBy(Progress, { referralId }));
    return sentReferral ?? null;
  }

  /** Those of these referrals that were submitted to the provider. Every FHIR resource comes through here. */
  async sentTo({ odsCodes }: Client, referralIds: string[]): Promise<SentReferral[]> {
    const { read } = this.database;
    const found = await read.findBy(Progress, { referralId: In(referralIds) });
    return this.load(found.filter(({ providerOdsCode }) => odsCodes.includes(providerOdsCode)));
  }

  delivery({ progress }: SentReferral): Promise<DeliveryStatus> {
    return deliveryStatusOf(this.database.read, progress);
  }

  async reply(referralId: string, id: string): Promise<{ reply: Reply; bytes: Buffer } | null> {
    const reply = (await this.database.read.findBy(Reply, { referralId })).find((each) => each.id === id);
    return reply ? { reply, bytes: await this.replyBytes(reply) } : null;
  }

  async replyBytes({ id }: Reply): Promise<Buffer> {
    const { bytes } = await this.database.read.findOneOrFail(Reply, {
      select: { id: true, bytes: true },
      where: { id },
    });
    if (!bytes) throw new Error('A reply has lost its letter.');
    return bytes;
  }

  private async load(found: Progress[]): Promise<SentReferral[]> {
    if (found.length === 0) return [];
    const { read } = this.database;
    const where = { referralId: In(found.map(({ referralId }) => referralId)) };
    const referrals = await read.findBy(Referral, { id: where.referralId });
    const services = await read.findBy(Service, { id: In(found.map(({ serviceId }) => serviceId)) });
    const attachments = await read.find(Attachment, { where, order: { createdAt: 'ASC', id: 'ASC' } });
    const steps = await read.find(Step, { where, order: { number: 'ASC' } });
    const appointments = await read.find(Appointment, { where, order: { bookedAt: 'ASC' } });
    const replies = await read.find(Reply, { where, order: { at: 'ASC' } });
    // After the replies, so that a letter is never shown as current beside the one that replaced it.
    const corrections =
      replies.length > 0 ? await read.find(ReplyCorrection, { where, order: { at: 'ASC', replyId: 'ASC' } }) : [];

    return found.map((progress) => {
      const own = <T extends { referralId: string }>(rows: T[]): T[] =>
        rows.filter(({ referralId }) => referralId === progress.referralId);
      const referral = referrals.find(({ id }) => id === progress.referralId) as SubmittedReferral | undefined;
      const service = services.find(({ id }) => id === progress.serviceId);
      if (!referral || !service) throw new Error('A submitted referral has lost its record or its service.');
      return {
        referral,
        progress,
        service,
        attachments: own(attachments),
        // A step taken since `progress` was read is left for the next reader.
        steps: own(steps).slice(0, progress.stepCount),
        appointments: own(appointments),
        replies: own(replies),
        // One that came with a reply stored since `replies` was read is left for the next reader too.
        replyCorrections: own(corrections).filter(({ replyId, replacedBy }) =>
          replies.some(({ id }) => id === (replacedBy ?? replyId)),
        ),
      };
    });
  }
}
