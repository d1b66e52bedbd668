import { type FontStyle, widthOf } from './letter-font';
import { wrap } from './wrap-text';

export interface LetterBlock {
  /** A title, then a heading for each column of values if there is more than one. */
  heading: string[];
  /** A label, then the values. */
  rows: string[][];
}

export interface LetterContent {
  title: string;
  urgency: string;
  pressing: boolean;
  notice: string | null;
  patientName: string;
  patientIdentifiers: string;
  footer: string;
  createdAt: Date;
  /** The bands from top to bottom. A band is one or more columns, and each column is a stack of blocks. */
  bands: LetterBlock[][][];
}

type Style = FontStyle & { colour: string };

/** A node in the letter's logical structure, which a screen reader follows. Tags are compared by object identity. */
export interface Tag {
  type: 'H1' | 'P' | 'Table' | 'TR' | 'TH' | 'TD';
  parent?: Tag;
}

/** Text without a tag repeats other text, as a running head does, so screen readers skip it. */
type TextRun = Style & { x: number; text: string; tag?: Tag };
export type DrawCommand = { y: number } & (TextRun | { x: number; width: number; height: number; colour: string });

/** How far down the letter a column has reached. */
interface Position {
  page: number;
  y: number;
}

// These measurements are in points, on an A4 page.
const [LEFT, RIGHT, HEAD, TOP, BOTTOM, FOOT] = [36, 559, 28, 52, 796, 808];
const [LINE, PADDING, GAP, LABEL_WIDTH] = [10.5, 1.75, 8, 108];
const [INK, GREY, RULE, TINT, RED, WHITE] = ['#000000', '#4c6272', '#d8dde0', '#e8edee', '#b3190d', '#ffffff'];
// A row of up to this many lines is never split across pages. Splitting a row of two eyes mixes their text, so it moves
// whole if it fits on a page, however much space that leaves.
const MAX_LINES_KEPT_TOGETHER = { ofTwoEyes: 65, ofOneValue: 20 };
const VALUE: Style = { size: 9, colour: INK };
const LABEL: Style = { size: 9, colour: GREY };
const STRONG: Style = { ...VALUE, bold: true };
const SMALL: Style = { size: 7.5, colour: GREY };

/** Places everything, and returns the marks to make on each page. */
export function layOut(letter: LetterContent): DrawCommand[][] {
  const { marks, bottom } = masthead(letter);
  const pages = [marks];
  let reached: Position = { page: 0, y: bottom };

  for (const band of letter.bands) {
    const columns = band
      .map((blocks) => blocks.filter(({ rows }) => rows.length > 0))
      .filter(({ length }) => length > 0);
    const width = (RIGHT - LEFT + GAP) / columns.length - GAP;
    const top = reached;
    columns.forEach((blocks, index) => {
      const column = new Column(pages, LEFT + index * (width + GAP), width, { ...top });
      for (const block of blocks) column.add(block);
      if (column.at.page > reached.page || (column.at.page === reached.page && column.at.y > reached.y))
        reached = column.at;
    });
  }

  const head = runningHead(letter);
  return pages.map((page, index): DrawCommand[] => [
    ...head,
    ...page,
    { text: letter.footer, x: LEFT, y: FOOT, ...SMALL, tag: index === pages.length - 1 ? { type: 'P' } : undefined },
    rightAligned(`Page ${index + 1} of ${pages.length}`, FOOT, SMALL),
  ]);
}

const rightAligned = (text: string, y: number, style: Style): DrawCommand => ({
  text,
  x: RIGHT - widthOf(text, style),
  y,
  ...style,
});

/** The running head is one line, so a long name is cut short. The body of the letter has the full name. */
function runningHead({ patientName, patientIdentifiers }: LetterContent): DrawCommand[] {
  const room = RIGHT - LEFT - widthOf(patientIdentifiers, VALUE) - 2 * GAP;
  const [name = '', more] = wrap(patientName.replaceAll('\n', ' '), room, STRONG);
  return [
    { text: more === undefined ? name : `${name}…`, x: LEFT, y: HEAD, ...STRONG },
    rightAligned(patientIdentifiers, HEAD, VALUE),
  ];
}

function masthead({ title, urgency, pressing, notice }: LetterContent): { marks: DrawCommand[]; bottom: number } {
  const height = 24;
  const badge: Style = { size: 12, bold: true, colour: pressing ? WHITE : INK };
  const width = widthOf(urgency.toUpperCase(), badge) + 2 * GAP;
  const marks: DrawCommand[] = [
    { text: title, x: LEFT, y: TOP, ...STRONG, size: 18, tag: { type: 'H1' } },
    { x: RIGHT - width, y: TOP, width, height, colour: pressing ? RED : TINT },
    { text: urgency.toUpperCase(), x: RIGHT - width + GAP, y: TOP + 5, ...badge, tag: { type: 'P' } },
  ];
  const y = TOP + height + GAP;
  if (!notice) return { marks, bottom: y };
  marks.push(
    { x: LEFT, y, width: 4, height: 16, colour: INK },
    { text: notice, x: LEFT + GAP, y: y + 2, ...STRONG, size: 10.5, tag: { type: 'P' } },
  );
  return { marks, bottom: y + 16 + GAP };
}

/** Returns a row's height in lines. */
const heightOf = (cells: TextRun[][]): number => Math.max(1, ...cells.map(({ length }) => length));

function linesKeptTogether(cells: TextRun[][]): number {
  const max = cells.length > 2 ? MAX_LINES_KEPT_TOGETHER.ofTwoEyes : MAX_LINES_KEPT_TOGETHER.ofOneValue;
  return heightOf(cells) > max ? 1 : heightOf(cells);
}

/** Tables that flow down one column, and on to further pages. */
class Column {
  constructor(
    private readonly pages: DrawCommand[][],
    private readonly x: number,
    private readonly width: number,
    readonly at: Position,
  ) {}

  add({ heading, rows }: LetterBlock): void {
    const table: Tag = { type: 'Table' };
    const wrapped = rows.map((row) => this.cells(row, LABEL, VALUE, { type: 'TR', parent: table }));
    // There must be room for the heading and a row, so that no heading is left alone at the foot of a page.
    if (this.linesLeft() < 4 + linesKeptTogether(wrapped[0] ?? [])) this.turnPage();
    this.heading(heading, { type: 'TR', parent: table });

    for (const cells of wrapped) {
      for (let written = 0; written < heightOf(cells);) {
        if (this.linesLeft() < (written === 0 ? linesKeptTogether(cells) : 1)) {
          this.turnPage();
          // The heading is repeated, or a reader of this page could not tell the right eye from the left.
          this.heading(heading);
        }
        const until = written + this.linesLeft();
        this.write(cells.map((lines) => lines.slice(written, until)));
        written = until;
      }
      this.mark({ x: this.x, y: this.at.y + PADDING, width: this.width, height: 0.5, colour: RULE });
      this.at.y += 2 * PADDING;
    }
    this.at.y += GAP;
  }

  private heading(texts: string[], row?: Tag): void {
    const cells = this.cells(texts, STRONG, STRONG, row);
    const height = heightOf(cells) * LINE + 2 * PADDING;
    this.mark({ x: this.x, y: this.at.y - PADDING, width: this.width, height, colour: TINT });
    this.write(cells);
    this.at.y += 2 * PADDING;
  }

  /** Wraps each of a row's cells into lines. The lines have an x position, and `write` gives them a y position. */
  private cells(texts: string[], labelStyle: Style, valueStyle: Style, row?: Tag): TextRun[][] {
    const valueWidth = (this.width - LABEL_WIDTH) / (texts.length - 1);
    return texts.map((cell, index) => {
      const [offset, width, style] =
        index === 0
          ? [0, texts.length > 1 ? LABEL_WIDTH : this.width, labelStyle]
          : [LABEL_WIDTH + (index - 1) * valueWidth, valueWidth, valueStyle];
      const tag: Tag | undefined = row && { type: style === VALUE ? 'TD' : 'TH', parent: row };
      return wrap(cell, width - 3 * PADDING, style).map((text) => ({
        text,
        x: this.x + offset + PADDING,
        ...style,
        tag,
      }));
    });
  }

  /**
   * Writes one whole cell after another, because text is copied in that order. Writing line by line would mix the two
   * eyes.
   */
  private write(cells: TextRun[][]): void {
    for (const lines of cells)
      lines.forEach((words, line) => {
        this.mark({ ...words, y: this.at.y + line * LINE });
      });
    this.at.y += heightOf(cells) * LINE;
  }

  private linesLeft(): number {
    return Math.floor((BOTTOM - this.at.y) / LINE);
  }

  private mark(mark: DrawCommand): void {
    (this.pages[this.at.page] ??= []).push(mark);
  }

  private turnPage(): void {
    this.at.page += 1;
    this.at.y = TOP;
  }
}
