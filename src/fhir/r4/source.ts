import type { Meta } from 'fhir/r4';
import type { SentReferral } from '../../progress/sent-referral.service';
import { ukCore } from './elements';

/** What every mapper works from. */
export interface FhirSource extends SentReferral {
  /** The URL of the FHIR API. */
  base: string;
}

/** For a resource that submission froze, and so has one version. */
export const frozen = (type: string, { progress }: FhirSource): Meta => ukCore(type, 1, progress.releasedAt);
