import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BytesColumn } from '../platform/database/bytes-column';

/** The request that made a referral, byte for byte. It never changes, whatever is corrected later. */
@Entity('receipts')
export class IntakeRequest {
  @PrimaryColumn('text', { name: 'referral_id' })
  referralId!: string;

  @Column('text', { name: 'client_id' })
  clientId!: string;

  @Column('text', { name: 'idempotency_key', nullable: true })
  idempotencyKey!: string | null;

  /** Tells a retry from another body sent under the same key. */
  @Column('text', { nullable: true })
  fingerprint!: string | null;

  @Column('text', { name: 'content_type', nullable: true })
  contentType!: string | null;

  @BytesColumn()
  body!: Buffer;
}
