import { type FontStyle, printable, widthOf } from './letter-font';

// Matches a word and the spaces after it.
const WORD = /[^ ]{1,200} *| +/gu;
// No real line is this long. The limit breaks up a run of accents, which has no width but is slow to draw.
const MAX_LINE_LENGTH = 400;

// This is about thirty pages. Longer text is joined into one paragraph, because a megabyte of line breaks would fill
// thousands.
const MAX_PARAGRAPHS = 2000;

/** Breaks text into printable lines. PDFKit can wrap, but it takes seconds over one word of 10,000 letters. */
export function wrap(text: string, width: number, face: FontStyle): string[] {
  const paragraphs = printable(text, face).split('\n');
  return (paragraphs.length > MAX_PARAGRAPHS ? [paragraphs.join(' ¶ ')] : paragraphs).flatMap((paragraph) => {
    const lines: string[] = [];
    let [line, used] = ['', 0];
    const add = (piece: string): void => {
      if (line && (used + widthOf(piece.trimEnd(), face) > width || line.length > MAX_LINE_LENGTH)) {
        lines.push(line.trimEnd());
        [line, used] = ['', 0];
      }
      line += piece;
      used += widthOf(piece, face);
    };
    for (const word of paragraph.match(WORD) ?? []) {
      if (widthOf(word.trimEnd(), face) <= width) add(word);
      else for (const character of word) add(character);
    }
    return [...lines, line.trimEnd()];
  });
}
