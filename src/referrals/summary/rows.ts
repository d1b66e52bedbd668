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

export const yesOrNo = (value: boolean): string => (value ? 'Yes' : 'No');
