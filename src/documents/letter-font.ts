import { type Font, openSync } from 'fontkit';

// PDF's built-in fonts lack Ŵ, Δ and the minus sign, so one is embedded.
const file = (face: string): string => require.resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${face}.ttf`);

export const LETTER_FONT = { normal: file(''), bold: file('-Bold') };

let faces: Font[] | undefined;

/** Writes a character that the font lacks as its code point, such as [U+738B], so that none is lost unseen. */
export function printable(text: string): string {
  return text.replace(/[^\n -~]/gu, (character) => {
    const codePoint = character.codePointAt(0) ?? 0;
    faces ??= Object.values(LETTER_FONT).map((path) => openSync(path) as Font);
    const known = faces.every((face) => face.hasGlyphForCodePoint(codePoint));
    return known ? character : `[U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}]`;
  });
}
