import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { ErsPriority } from '../clinical/ers';

export interface ErsChoice {
  priority: ErsPriority;
  specialty: string;
  /** Null where e-RS has none that matches, so that a person must choose. */
  clinicType: string | null;
}

/** An operator's replacement for one row of the table of e-RS codes. */
@Entity('ers_overrides')
export class ErsOverride {
  /** A clinic type, or an urgency. */
  @PrimaryColumn('text')
  subject!: string;

  @Column('simple-json')
  codes!: Partial<ErsChoice>;
}
