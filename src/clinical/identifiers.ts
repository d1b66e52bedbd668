import type { RegistrantType } from './code-lists';

/**
 * The pattern is deliberately loose, because optical sites, head offices, GP practices and trusts each have their own
 * format.
 */
export const ODS_CODE = /^[A-Z0-9]{3,10}$/;
export const ODS_CODE_FORM = '3 to 10 letters and digits';

/** The pattern comes from the specification of ODS's epraccur file. */
export const GP_PRACTICE_CODE = /^([A-Z]\d{5}|(ALD|GUE|JER)\d{3})$/;

export const REGISTRANT_NUMBERS: Record<RegistrantType, { shape: RegExp; form: string }> = {
  GOCRegistrant: { shape: /^(01|D|SO|SD)-\d{1,6}$/, form: '01-, D-, SO- or SD- and up to 6 digits' },
  GMCRegistrant: { shape: /^(\d{7}|L\d{6})$/, form: '7 digits, or L and 6 digits' },
};

/** Replaces the dashes that word processors substitute for a hyphen or a minus with a plain hyphen. */
export const plainDashes = (text: string): string => text.replace(/[\p{Pd}\u2212]/gu, '-');

/**
 * Removes invisible characters, such as joiners and fillers, that come with copied text. Some scripts need them in
 * names.
 */
export const withoutInvisibles = (text: string): string =>
  text.replace(/[\p{Default_Ignorable_Code_Point}\p{Cf}\u2800]/gu, '');

export const tidyOdsCode = (text: string): string => withoutInvisibles(text).replace(/\s/g, '').toUpperCase();

/** Removes spaces and dashes, and the `.0` that a spreadsheet adds if it stored the number as a float. */
export const tidyNhsNumber = (text: string): string =>
  plainDashes(withoutInvisibles(text))
    .replace(/[\s-]/g, '')
    .replace(/^(\d{10})\.0+$/, '$1');

/**
 * Normalises a GOC or GMC number. `01` counts as a GOC prefix only before a space or a dash, because otherwise it could
 * start a GMC number.
 */
export const tidyRegistrantNumber = (text: string): string =>
  plainDashes(withoutInvisibles(text))
    .trim()
    .toUpperCase()
    .replace(/^(01(?=[\s-])|D|SO|SD)[\s-]*(?=\d)/, '$1-')
    .replace(/\s/g, '');
