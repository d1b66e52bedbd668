import { ODS_CODE, ODS_CODE_FORM, tidyOdsCode, withoutInvisibles } from '../clinical/identifiers';
import { MAIL_ADDRESS } from '../platform/config/mail-settings';
import { ParseContext } from '../platform/parsing/parse-context';
import type { Reader } from '../platform/parsing/reader';
import { matching, oneLine, readToken, tidied, yesOrNo } from '../platform/parsing/text';

export const odsCode = matching(tidied(tidyOdsCode), ODS_CODE, ODS_CODE_FORM);

/** Reads a status word as true for active or false for inactive. A word that is not recognised is refused. */
export const status = (inUse: string[], notInUse: string[]): Reader<boolean> => ({
  schema: yesOrNo.schema,
  read(sent, context) {
    const expected = `one of ${['yes', 'no', ...inUse, ...notInUse].join(', ')}`;
    const word = readToken(sent, context, expected)?.toLowerCase();
    if (word === undefined) return null;
    if (inUse.includes(word) || notInUse.includes(word)) return inUse.includes(word);
    return yesOrNo.read(word, new ParseContext()) ?? context.refuse(`Must be ${expected}.`);
  },
});

export const isActive = status(['active'], ['inactive', 'retired']);

export const tidyEmail = (typed: string): string => withoutInvisibles(typed).trim().toLowerCase();

export const emailAddress = matching(tidied(tidyEmail), MAIL_ADDRESS, 'an e-mail address');

export const personName = oneLine(100);
