import type { RegistrantType } from './code-lists';

/** Loose on purpose: optical sites, head offices, GP practices and trusts each have shapes of their own. */
export const ODS_CODE = /^[A-Z0-9]{3,10}$/;
export const ODS_CODE_FORM = '3 to 10 letters and digits';

/** From the specification of ODS's epraccur file. */
export const GP_PRACTICE_CODE = /^([A-Z]\d{5}|(ALD|GUE|JER)\d{3})$/;

export const REGISTRANT_NUMBERS: Record<RegistrantType, { shape: RegExp; form: string }> = {
  GOCRegistrant: { shape: /^(01|D|SO|SD)-\d{1,6}$/, form: '01-, D-, SO- or SD- and up to 6 digits' },
  GMCRegistrant: { shape: /^(\d{7}|L\d{6})$/, form: '7 digits, or L and 6 digits' },
};

/** Word processors swap a hyphen or a minus for any of these. */
export const plainDashes = (text: string): string => text.replace(/[\p{Pd}\u2212]/gu, '-');

/** Joiners, fillers and the like, which come along unseen with copied text. Some scripts need them in a name. */
export const withoutInvisibles = (text: string): string =>
  text.replace(/[\p{Default_Ignorable_Code_Point}\p{Cf}\u2800]/gu, '');

export const tidyOdsCode = (text: string): string => withoutInvisibles(text).replace(/\s/g, '').toUpperCase();

/** A spreadsheet that held the number as a float leaves `.0` on the end. */
export const tidyNhsNumber = (text: string): string =>
  plainDashes(withoutInvisibles(text))
    .replace(/[\s-]/g, '')
    .replace(/^(\d{10})\.0+$/, '$1');

/** `01` needs something between it and the digits: run together, it could be a GMC number. */
export const tidyRegistrantNumber = (text: string): string =>
  plainDashes(withoutInvisibles(text))
    .trim()
    .toUpperCase()
    .replace(/^(01(?=[\s-])|D|SO|SD)[\s-]*(?=\d)/, '$1-')
    .replace(/\s/g, '');
