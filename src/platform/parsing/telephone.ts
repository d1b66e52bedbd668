import { plainDashes, withoutInvisibles } from '../../clinical/identifiers';
import { lacksLeadingZero } from '../../clinical/telephone';
import type { Reader } from './reader';
import { tidied } from './text';

const visibleText = tidied(withoutInvisibles);

/** Warns if the leading zero seems to be missing. It is not restored, because the number could be from abroad. */
export const telephone: Reader<string> = {
  schema: visibleText.schema,
  read(sent, context) {
    const value = visibleText.read(sent, context);
    if (value && lacksLeadingZero(plainDashes(value)))
      context.warn('This number seems to have lost its first zero. Check it.');
    return value;
  },
};
