import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BytesColumn } from '../platform/database/bytes-column';

/** A file's bytes. Until it is kept, nothing refers to it, and it is swept away if its request dies. */
@Entity('uploads')
export class Upload {
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'started_at' })
  startedAt!: string;

  @Column('boolean')
  kept!: boolean;
}

@Entity('upload_chunks')
export class UploadChunk {
  @PrimaryColumn('text', { name: 'upload_id' })
  uploadId!: string;

  @PrimaryColumn('integer')
  position!: number;

  @BytesColumn()
  bytes!: Buffer;
}
