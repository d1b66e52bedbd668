import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { MediaType } from '../attachments/file-types';
import { BytesColumn } from '../platform/database/bytes-column';
import type { ProviderMessage } from './progress.entity';

/** A letter from the provider to the referrer. It never changes, though a `ReplyCorrection` may say that it no longer stands. */
@Entity('replies')
export class Reply implements ProviderMessage {
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'referral_id' })
  referralId!: string;

  @Column('text')
  at!: string;

  @Column('text', { nullable: true })
  words!: string | null;

  @Column('simple-json', { name: 'as_sent' })
  asSent!: object;

  @Column('text', { name: 'media_type' })
  mediaType!: MediaType | 'text/plain';

  @Column('integer')
  size!: number;

  @Column('text')
  sha1!: string;

  /** Loaded only when asked for by name. */
  @BytesColumn({ select: false })
  bytes?: Buffer;
}
