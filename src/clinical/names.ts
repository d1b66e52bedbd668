// Letters that Unicode does not split into a plain letter and an accent.
const PLAIN: Record<string, string | undefined> = {
  ł: 'l',
  ŀ: 'l',
  ı: 'i',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ŧ: 't',
  ŋ: 'n',
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ĳ: 'ij',
  þ: 'th',
  ς: 'σ',
};

/**
 * A name as it is compared: without letter case, accents or apostrophes, which two systems rarely write alike.
 * Folded names are stored, so a change here needs a migration that folds them again.
 */
export const foldName = (name: string): string =>
  name
    // Before normalising too, which is very slow over a long run of accents.
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\p{M}'’‘‛`´′ʹʻʼʾʿ＇]/gu, '')
    .replace(/\P{ASCII}/gu, (letter) => PLAIN[letter] ?? letter);
