import { type Font, type Glyph, type GlyphRun, openSync } from 'fontkit';
import { plainBullets } from '../clinical/bullets';

export interface FontStyle {
  bold?: boolean;
  size: number;
}

interface OpenFont {
  font: Font;
  /** The glyph for each character, cached because the font's own look-up is slow. */
  glyphs: Map<string, Glyph>;
}

// Precomposed Latin letters and common signs can be drawn without text shaping.
const NEEDS_NO_SHAPING = /^[ -~\u00a0-\u024f\u2010-\u2026\u2212]*$/;

/**
 * A run of unshaped glyphs, with only the members that PDFKit reads. PDFKit scales the positions in place, and then
 * asks for the width.
 */
class PlainRun {
  readonly positions: Record<'xAdvance' | 'yAdvance' | 'xOffset' | 'yOffset', number>[];

  constructor(readonly glyphs: Glyph[]) {
    this.positions = glyphs.map(({ advanceWidth }) => ({
      xAdvance: advanceWidth,
      yAdvance: 0,
      xOffset: 0,
      yOffset: 0,
    }));
  }

  get advanceWidth(): number {
    return this.positions.reduce((width, { xAdvance }) => width + xAdvance, 0);
  }
}

// PDF's built-in fonts lack Ŵ, Δ and the minus sign, so one is embedded.
function open(style: string): OpenFont {
  const font = openSync(require.resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${style}.ttf`)) as Font;
  // Every glyph is fetched now, because fontkit remembers the character that a glyph was first fetched for. If "a" were
  // first fetched as part of "â", it would have no character, and text copied from a later letter would lose it.
  const codePoints = font.characterSet.filter((codePoint) => font.hasGlyphForCodePoint(codePoint));
  const glyphs = new Map(
    codePoints.map((codePoint) => [String.fromCodePoint(codePoint), font.glyphForCodePoint(codePoint)]),
  );

  // Plain text skips shaping, which would be half the cost of a letter and would add only kerning and ligatures.
  const shape = font.layout.bind(font);
  font.layout = (text) =>
    NEEDS_NO_SHAPING.test(text)
      ? (new PlainRun(text.split('').map((each) => glyphs.get(each) ?? font.getGlyph(0))) as GlyphRun)
      : shape(text);
  return { font, glyphs };
}

let fonts: { regular: OpenFont; bold: OpenFont } | undefined;

/** The fonts are opened once, because parsing a font costs more than drawing a letter with it. */
export function fontFor({ bold }: Pick<FontStyle, 'bold'>): OpenFont {
  fonts ??= { regular: open(''), bold: open('-Bold') };
  return bold ? fonts.bold : fonts.regular;
}

/** Writes a character that the font lacks as its code point, such as [U+738B], so that none is silently lost. */
export const printable = (text: string, face: FontStyle): string =>
  plainBullets(text).replace(/[^\n -~]/gu, (character) => {
    if (fontFor(face).glyphs.has(character)) return character;
    return `[U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`;
  });

/** Returns the width in points, without kerning. */
export function widthOf(text: string, face: FontStyle): number {
  const { font, glyphs } = fontFor(face);
  let units = 0;
  for (const character of text) units += (glyphs.get(character) ?? font.getGlyph(0)).advanceWidth;
  return (units / font.unitsPerEm) * face.size;
}
