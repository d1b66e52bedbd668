import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Said } from './progress.entity';

/** A booking that the provider has told us of. It can be cancelled, once, and not otherwise changed. */
@Entity('appointments')
export class Appointment implements Said {
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'referral_id' })
  referralId!: string;

  @Column('text', { name: 'provider_ods_code' })
  providerOdsCode!: string;

  @Column('text', { name: 'starts_at' })
  startsAt!: string;

  @Column('text', { name: 'ends_at' })
  endsAt!: string;

  @Column('text', { name: 'booked_at' })
  bookedAt!: string;

  @Column('text', { nullable: true })
  words!: string | null;

  @Column('simple-json', { name: 'as_sent' })
  asSent!: object;

  @Column('simple-json', { nullable: true })
  cancellation!: (Said & { at: string }) | null;
}
