import { Column, Entity, PrimaryColumn } from 'typeorm';

/** How often an entry's answer has been given again to the same caller. It changes, so it is outside the hash chain. */
@Entity('audit_repeats')
export class AuditRepeat {
  /** A hash of the trail, the caller and the answer. */
  @PrimaryColumn('text')
  fingerprint!: string;

  @Column('text', { name: 'trail_id' })
  trailId!: string;

  /** That of the entry. */
  @Column('integer')
  number!: number;

  /** Besides the first time. */
  @Column('integer')
  repeats!: number;

  @Column('text', { name: 'last_at' })
  lastAt!: string;
}
