import { type Font, openSync } from 'fontkit';

export interface Face {
  bold?: boolean;
  size: number;
}

// PDF's built-in fonts lack Ŵ, Δ and the minus sign, so one is embedded.
function open(style: string): Font {
  const font = openSync(require.resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${style}.ttf`)) as Font;
  // A glyph remembers the character that it was first fetched for. Fetched first as part of another, as "a" is for
  // "â", it would remember none, and text copied from a later letter would lose it.
  for (const codePoint of font.characterSet) font.glyphForCodePoint(codePoint);
  return font;
}

let fonts: { regular: Font; bold: Font } | undefined;

/** Opened once: parsing a font costs more than setting a letter in it. */
export function fontFor({ bold }: Pick<Face, 'bold'>): Font {
  fonts ??= { regular: open(''), bold: open('-Bold') };
  return bold ? fonts.bold : fonts.regular;
}

/** Writes a character that the font lacks as its code point, such as [U+738B], so that none is lost unseen. */
export const printable = (text: string, face: Face): string =>
  text.replace(/[^\n -~]/gu, (character) => {
    const codePoint = character.codePointAt(0) ?? 0;
    if (fontFor(face).hasGlyphForCodePoint(codePoint)) return character;
    return `[U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}]`;
  });

/** In points, without kerning. */
export function widthOf(text: string, face: Face): number {
  const font = fontFor(face);
  let units = 0;
  for (const character of text) units += font.glyphForCodePoint(character.codePointAt(0) ?? 0).advanceWidth;
  return (units / font.unitsPerEm) * face.size;
}
