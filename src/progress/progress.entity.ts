import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Clinic } from '../clinical/code-lists';
import type { Route } from '../directory/service.entity';
import type { RequestStatus, Stage } from './stages';

/** Why the referrer took the request back: in their own words, or by sending another in its place. */
export type Revocation = { reason: string } | { replacedBy: string };

/** A submitted referral as its provider has it. The referral is frozen; this is what moves, and what is searched. */
@Entity('progress')
export class Progress {
  @PrimaryColumn('text', { name: 'referral_id' })
  referralId!: string;

  @Column('text', { name: 'provider_ods_code' })
  providerOdsCode!: string;

  @Column('text', { name: 'service_id' })
  serviceId!: string;

  /** As it was at submission. */
  @Column('text')
  route!: Route;

  @Column('text')
  clinic!: Clinic;

  @Column('integer', { name: 'urgency_rank' })
  urgencyRank!: number;

  @Column('text', { name: 'nhs_number', nullable: true })
  nhsNumber!: string | null;

  @Column('text', { name: 'date_of_birth' })
  dateOfBirth!: string;

  /** So that the letter can be described without being loaded. */
  @Column('integer', { name: 'letter_size' })
  letterSize!: number;

  @Column('text', { name: 'letter_sha1' })
  letterSha1!: string;

  @Column('text', { name: 'released_at' })
  releasedAt!: string;

  /** When the service first had it: by a push, by reading it, or by replying. Through e-RS, by its UBRN. */
  @Column('text', { name: 'received_at', nullable: true })
  receivedAt!: string | null;

  /** When it was found to have gone unreceived for too long. */
  @Column('text', { name: 'overdue_at', nullable: true })
  overdueAt!: string | null;

  /** This and the next three repeat the latest step. */
  @Column('text')
  stage!: Stage;

  @Column('integer', { name: 'step_count' })
  stepCount!: number;

  @Column('text', { name: 'stage_at' })
  stageAt!: string;

  @Column('text', { nullable: true })
  ubrn!: string | null;

  @Column('text')
  standing!: RequestStatus;

  /** When the request last changed: in its standing, or its UBRN. */
  @Column('text', { name: 'standing_at' })
  standingAt!: string;

  @Column('simple-json', { nullable: true })
  revocation!: Revocation | null;
}

/** What came with a provider's message. */
export interface ProviderMessage {
  /** For the optometrist to read. */
  words: string | null;
  /** The provider's own elements, checked, and kept only to be given back to it. */
  asSent: object;
}

/** One entry in a referral's history, numbered from 1. It never changes. */
@Entity('steps')
export class Step implements ProviderMessage {
  @PrimaryColumn('text', { name: 'referral_id' })
  referralId!: string;

  @PrimaryColumn('integer')
  number!: number;

  @Column('text')
  stage!: Stage;

  @Column('text')
  at!: string;

  @Column('text', { nullable: true })
  words!: string | null;

  @Column('simple-json', { name: 'as_sent' })
  asSent!: object;

  /** The referral's number in e-RS, as known at this step. */
  @Column('text', { nullable: true })
  ubrn!: string | null;
}
