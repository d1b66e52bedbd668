import { foldName } from '../clinical/names';
import type { Name } from '../referrals/details/person.dto';
import { formatName } from '../referrals/summary/people';
import type { PatientName } from './search-index.entity';

// Far beyond any real name. They keep a row within what an index can hold.
const [MAX_NAME_LENGTH, MAX_NAMES] = [200, 40];

/** Each of the parts, and each word: "Smith" must find Mrs Jones-Smith. */
function withWords(...written: (string | null | undefined)[]): string[] {
  const parts = written.flatMap((part) => part?.slice(0, MAX_NAME_LENGTH).replace(/\p{Cs}$/u, '') ?? []);
  const words = parts.flatMap((part) => part.match(/[^\s,()-]+/g) ?? []);
  return [...new Set([...parts, ...words])];
}

/** The rows by which a search finds a referral's patient. A name that came whole has no family or given part. */
export function patientNamesOf(referralId: string, name: Name | null | undefined): PatientName[] {
  const [family, given] = [withWords(name?.family), withWords(name?.given)];
  return withWords(name?.family, name?.given, name?.prefix, formatName(name), name?.fullName)
    .slice(0, MAX_NAMES)
    .map((written) => ({
      referralId,
      written,
      folded: foldName(written),
      isFamily: family.includes(written),
      isGiven: given.includes(written),
    }));
}
