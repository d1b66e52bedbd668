/** A name as it is compared: without letter case, accents or apostrophes, which two systems rarely write alike. */
export const foldName = (name: string): string =>
  name
    // Before normalising too, which is very slow over a long run of accents.
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\p{M}'’]/gu, '');
