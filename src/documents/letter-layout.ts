import { type Face, widthOf } from './letter-font';
import { wrap } from './wrap';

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
  /** From top to bottom. A band is one or more columns, each a stack of blocks. */
  bands: LetterBlock[][][];
}

type Style = Face & { colour: string };
type Words = Style & { x: number; text: string };
export type Mark = { y: number } & (Words | { x: number; width: number; height: number; colour: string });

/** How far down the letter a column has reached. */
interface Position {
  page: number;
  y: number;
}

// In points, on A4.
const [LEFT, RIGHT, HEAD, TOP, BOTTOM, FOOT] = [36, 559, 28, 52, 796, 808];
const [LINE, PADDING, GAP, LABEL_WIDTH] = [10.5, 1.75, 8, 108];
const [INK, GREY, RULE, TINT, RED, WHITE] = ['#000000', '#4c6272', '#d8dde0', '#e8edee', '#b3190d', '#ffffff'];
const VALUE: Style = { size: 9, colour: INK };
const LABEL: Style = { size: 9, colour: GREY };
const STRONG: Style = { ...VALUE, bold: true };
const SMALL: Style = { size: 7.5, colour: GREY };

/** Places everything, and returns the marks to make on each page. */
export function layOut(letter: LetterContent): Mark[][] {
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
  return pages.map((page, index) => [
    ...head,
    ...page,
    { text: letter.footer, x: LEFT, y: FOOT, ...SMALL },
    rightAligned(`Page ${index + 1} of ${pages.length}`, FOOT, SMALL),
  ]);
}

const rightAligned = (text: string, y: number, style: Style): Mark => ({
  text,
  x: RIGHT - widthOf(text, style),
  y,
  ...style,
});

/** One line, so a long name is cut short here. The body has all of it. */
function runningHead({ patientName, patientIdentifiers }: LetterContent): Mark[] {
  const room = RIGHT - LEFT - widthOf(patientIdentifiers, VALUE) - 2 * GAP;
  const [name = '', more] = wrap(patientName.replaceAll('\n', ' '), room, STRONG);
  return [
    { text: more === undefined ? name : `${name}…`, x: LEFT, y: HEAD, ...STRONG },
    rightAligned(patientIdentifiers, HEAD, VALUE),
  ];
}

function masthead({ title, urgency, pressing, notice }: LetterContent): { marks: Mark[]; bottom: number } {
  const height = 24;
  const badge: Style = { size: 12, bold: true, colour: pressing ? WHITE : INK };
  const width = widthOf(urgency.toUpperCase(), badge) + 2 * GAP;
  const marks: Mark[] = [
    { text: title, x: LEFT, y: TOP, ...STRONG, size: 18 },
    { x: RIGHT - width, y: TOP, width, height, colour: pressing ? RED : TINT },
    { text: urgency.toUpperCase(), x: RIGHT - width + GAP, y: TOP + 5, ...badge },
  ];
  const y = TOP + height + GAP;
  if (!notice) return { marks, bottom: y };
  marks.push(
    { x: LEFT, y, width: 4, height: 16, colour: INK },
    { text: notice, x: LEFT + GAP, y: y + 2, ...STRONG, size: 10.5 },
  );
  return { marks, bottom: y + 16 + GAP };
}

/** Tables that flow down one column, and on to further pages. */
class Column {
  constructor(
    private readonly pages: Mark[][],
    private readonly x: number,
    private readonly width: number,
    readonly at: Position,
  ) {}

  add({ heading, rows }: LetterBlock): void {
    // Room for the heading and a row, so that no heading is left alone at the foot of a page.
    if (this.at.y + 5 * LINE > BOTTOM) this.turnPage();
    this.heading(heading);
    for (const row of rows) {
      for (const line of this.lines(row, LABEL, VALUE)) {
        if (this.at.y + LINE > BOTTOM) {
          this.turnPage();
          // Without it, a reader of this page could not tell the right eye from the left.
          this.heading(heading);
        }
        this.write(line);
      }
      this.mark({ x: this.x, y: this.at.y + PADDING, width: this.width, height: 0.5, colour: RULE });
      this.at.y += 2 * PADDING;
    }
    this.at.y += GAP;
  }

  private heading(cells: string[]): void {
    const lines = this.lines(cells, STRONG, STRONG);
    const height = lines.length * LINE + 2 * PADDING;
    this.mark({ x: this.x, y: this.at.y - PADDING, width: this.width, height, colour: TINT });
    for (const line of lines) this.write(line);
    this.at.y += 2 * PADDING;
  }

  /** A row's cells, wrapped side by side into lines that have yet to be given a height on the page. */
  private lines(cells: string[], labelStyle: Style, valueStyle: Style): Words[][] {
    const valueWidth = (this.width - LABEL_WIDTH) / (cells.length - 1);
    const lines: Words[][] = [];
    cells.forEach((cell, index) => {
      const [offset, width, style] =
        index === 0
          ? [0, cells.length > 1 ? LABEL_WIDTH : this.width, labelStyle]
          : [LABEL_WIDTH + (index - 1) * valueWidth, valueWidth, valueStyle];
      wrap(cell, width - 3 * PADDING, style).forEach((text, line) => {
        (lines[line] ??= []).push({ text, x: this.x + offset + PADDING, ...style });
      });
    });
    return lines;
  }

  private write(line: Words[]): void {
    for (const piece of line) this.mark({ ...piece, y: this.at.y });
    this.at.y += LINE;
  }

  private mark(mark: Mark): void {
    (this.pages[this.at.page] ??= []).push(mark);
  }

  private turnPage(): void {
    this.at.page += 1;
    this.at.y = TOP;
  }
}
