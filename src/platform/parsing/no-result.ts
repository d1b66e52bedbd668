import { plainDashes, withoutInvisibles } from '../../clinical/identifiers';
import { saysNoResult } from '../../clinical/no-result';
import type { Reader } from './reader';
import { cleanText } from './text';

/** The words that were sent, if they say that there is no result. */
export function noResultWords(sent: unknown): string | null {
  // Most values are numbers, and this is the busiest path.
  if (typeof sent !== 'string' || /^-?\d/.test(sent)) return null;
  const words = withoutInvisibles(cleanText(sent)).trim();
  return saysNoResult(plainDashes(words)) ? words : null;
}

/** Reads words such as "No view" as null, and keeps them for the hospital to see. */
export const orNoResult = <T>(reader: Reader<T>): Reader<T> => ({
  ...reader,
  read(sent, at) {
    const words = noResultWords(sent);
    return words === null ? reader.read(sent, at) : at.noResult(words);
  },
});
