import { isWithin } from '../../platform/parsing/paths';
import type { ReferralDetails } from '../details/referral-details.dto';

/** The referral in words. The page and the letter both show these, so they cannot disagree. */

export interface Row {
  label: string;
  /** The fields shown, by which a warning finds its place. */
  paths: string[];
  text: string | null;
  /** A question that the page puts to the clinician, and so shows even with no answer. */
  isAsked?: boolean;
}

export interface Section {
  title: string;
  rows: Row[];
}

export const row = (label: string, path: string | string[], text: string | null | undefined): Row => ({
  label,
  paths: [path].flat(),
  text: text ?? null,
});

export const shown = <T>(value: T | null | undefined, format: (value: NonNullable<T>) => string): string | null =>
  value === null || value === undefined ? null : format(value);

/** A measurement's text, then any words that were written in place of it or of a part, such as a prism's base. */
export function withNoResults({ noResults = [] }: ReferralDetails, path: string, text: string | null): string | null {
  const words = noResults
    .filter(({ field }) => isWithin(field, path))
    .flatMap(({ field, words }) => (field === path ? words : `base ${field.slice(path.length + 1)}: ${words.join()}`));
  return [text, ...words].filter(Boolean).join(', ') || null;
}

export const yesOrNo = (value: boolean): string => (value ? 'Yes' : 'No');
