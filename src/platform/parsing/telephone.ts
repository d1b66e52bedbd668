import { plainDashes, withoutInvisibles } from '../../clinical/identifiers';
import { hasLostItsZero } from '../../clinical/telephone';
import type { Reader } from './reader';
import { tidied } from './text';

const visibleText = tidied(withoutInvisibles);

/** The zero is not put back, since the number could be from abroad. */
export const telephone: Reader<string> = {
  schema: visibleText.schema,
  read(sent, at) {
    const value = visibleText.read(sent, at);
    if (value && hasLostItsZero(plainDashes(value)))
      at.warn('This number seems to have lost its first zero. Check it.');
    return value;
  },
};
