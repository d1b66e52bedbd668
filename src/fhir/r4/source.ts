import type { Meta } from 'fhir/r4';
import type { Dossier } from '../../progress/sent-referral.service';
import { ukCore } from './elements';

/** What every mapper works from. */
export interface Source extends Dossier {
  /** The URL of the FHIR API. */
  base: string;
}

/** For a resource that submission froze, and so has one version. */
export const frozen = (type: string, { progress }: Source): Meta => ukCore(type, 1, progress.releasedAt);
