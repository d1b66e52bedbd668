import { Column, Entity, PrimaryColumn } from 'typeorm';

export const DELIVERY_STATES = ['waiting', 'delivered', 'failed', 'cancelled'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

export type ChannelName = 'hospital' | 'pms';

/** Something that we owe to another system. It is written in the transaction of the change that it tells of. */
@Entity('deliveries')
export class Delivery {
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'referral_id' })
  referralId!: string;

  @Column('text')
  channel!: ChannelName;

  /** Among the referral's deliveries on this channel, which go in this order. */
  @Column('integer')
  position!: number;

  /** A service or a client. Each has its own turn, so that none waits on another. */
  @Column('text')
  receiver!: string;

  @Column('text')
  event!: string;

  /** A webhook's, fixed when it happened, or a BaRS message's, while it may be repeated. A push is made afresh each time. */
  @Column('text', { nullable: true })
  body!: string | null;

  @Column('integer', { name: 'urgency_rank' })
  urgencyRank!: number;

  @Column('text', { name: 'created_at' })
  createdAt!: string;

  @Column('text')
  state!: DeliveryState;

  /** When it may next be tried. A lease is this, moved past the end of the attempt in hand. */
  @Column('text', { name: 'due_at' })
  dueAt!: string;

  @Column('boolean', { name: 'is_leased' })
  isLeased!: boolean;

  @Column('text', { name: 'retry_until' })
  retryUntil!: string;

  @Column('integer', { name: 'attempt_count' })
  attemptCount!: number;

  /** When the push of a referral was last written to a connection. While this is null, it cannot have arrived. */
  @Column('text', { name: 'sent_at', nullable: true })
  sentAt!: string | null;

  /** A webhook that its receiver has refused is still retried, but later ones do not wait for it. */
  @Column('boolean', { name: 'was_refused' })
  wasRefused!: boolean;

  /** A BaRS receiver's own ID for the request, which a cancellation must quote. */
  @Column('text', { name: 'remote_id', nullable: true })
  remoteId!: string | null;
}

/** Written before the call is made, so one with no end is in hand, or died with its process. */
@Entity('attempts')
export class Attempt {
  @PrimaryColumn('text', { name: 'delivery_id' })
  deliveryId!: string;

  @PrimaryColumn('integer')
  number!: number;

  @Column('text', { name: 'started_at' })
  startedAt!: string;

  @Column('text', { name: 'finished_at', nullable: true })
  finishedAt!: string | null;

  /** In our own words. A receiver's may quote the patient. */
  @Column('text', { nullable: true })
  result!: string | null;
}
