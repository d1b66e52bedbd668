import { plainDashes, withoutInvisibles } from '../../clinical/identifiers';
import { saysNoResult } from '../../clinical/no-result';
import type { Reader } from './reader';
import { cleanText } from './text';

/** Returns the words that were sent if they mean that there is no result, and null otherwise. */
export function noResultWords(sent: unknown): string | null {
  // Numbers return early, because most values are numbers and this runs for every measurement.
  if (typeof sent !== 'string' || /^-?\d/.test(sent)) return null;
  const words = withoutInvisibles(cleanText(sent)).trim();
  return saysNoResult(plainDashes(words)) ? words : null;
}

/** Reads words such as "No view" as null, and keeps them for the hospital to see. */
export const orNoResult = <T>(reader: Reader<T>): Reader<T> => ({
  ...reader,
  read(sent, context) {
    const words = noResultWords(sent);
    return words === null ? reader.read(sent, context) : context.noResult(words);
  },
});
