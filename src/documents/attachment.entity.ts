import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { AttachmentEye } from '../clinical/code-lists';
import type { MediaType } from './file-types';

/** A scan, photograph or plot that travels with a referral. Its bytes are the upload with the same ID. */
@Entity('attachments')
export class Attachment {
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'referral_id' })
  referralId!: string;

  @Column('text')
  eye!: AttachmentEye;

  @Column('text')
  description!: string;

  /** Shown to the clinician, who may recognise another patient's file by it. It never goes into a header. */
  @Column('text', { name: 'file_name', nullable: true })
  fileName!: string | null;

  @Column('text', { name: 'media_type' })
  mediaType!: MediaType;

  @Column('integer')
  size!: number;

  /** In base64. FHIR R4 fixes the algorithm. */
  @Column('text')
  sha1!: string;

  @Column('text', { name: 'created_at' })
  createdAt!: string;
}
