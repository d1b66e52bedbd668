import pdfmake from 'pdfmake';
import type { Content, CustomTableLayout, TableCell, TDocumentDefinitions } from 'pdfmake/interfaces';
import { LETTER_FONT, printable } from './letter-font';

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

// In points, on A4.
const MARGIN = 36;
const TEXT_WIDTH = 595 - 2 * MARGIN;
const GUTTER = 16;
const LABEL_WIDTH = 92;
const CELL_PADDING = 3;
const [INK, GREY, RULE, TINT, RED] = ['#000000', '#4c6272', '#d8dde0', '#e8edee', '#b3190d'];
// The running head has one line. The whole name is in the body.
const HEAD_NAME_LENGTH = 48;

pdfmake.setFonts({ letter: LETTER_FONT });
pdfmake.setUrlAccessPolicy(() => false);
pdfmake.setLocalAccessPolicy((path) => Object.values(LETTER_FONT).includes(path));

const RULED: CustomTableLayout = {
  hLineWidth: (line) => (line > 1 ? 0.5 : 0),
  vLineWidth: () => 0,
  hLineColor: () => RULE,
  paddingLeft: () => CELL_PADDING,
  paddingRight: () => CELL_PADDING,
  paddingTop: () => 2,
  paddingBottom: () => 2,
};

export function renderLetter(letter: LetterContent): Promise<Buffer> {
  const definition: TDocumentDefinitions = {
    pageSize: 'A4',
    pageMargins: [MARGIN, 56, MARGIN, 48],
    language: 'en-GB',
    info: { title: letter.title, creationDate: letter.createdAt },
    defaultStyle: { font: 'letter', fontSize: 9, color: INK },
    header: () => runningHead(letter),
    footer: (page, pages) => ({
      columns: [letter.footer, { text: `Page ${page} of ${pages}`, width: 'auto' }],
      margin: [MARGIN, 14],
      fontSize: 7.5,
      color: GREY,
    }),
    content: [masthead(letter), ...(letter.notice ? [notice(letter.notice)] : []), ...letter.bands.map(band)],
  };
  return pdfmake.createPdf(definition).getBuffer();
}

function runningHead({ patientName, patientIdentifiers }: LetterContent): Content {
  const characters = Array.from(printable(patientName.replace(/\s+/g, ' ')));
  const name = characters.slice(0, HEAD_NAME_LENGTH).join('') + (characters.length > HEAD_NAME_LENGTH ? '…' : '');
  return {
    columns: [
      { text: name, bold: true },
      { text: patientIdentifiers, width: 'auto' },
    ],
    margin: [MARGIN, 28, MARGIN, 0],
  };
}

function masthead({ title, urgency, pressing }: LetterContent): Content {
  const colours = pressing ? { color: '#ffffff', fillColor: RED } : { fillColor: TINT };
  const cells: TableCell[] = [
    { text: title, fontSize: 18, bold: true },
    { text: urgency.toUpperCase(), fontSize: 12, bold: true, margin: [8, 4], ...colours },
  ];
  return { table: { widths: ['*', 'auto'], body: [cells] }, layout: 'noBorders', margin: [0, 0, 0, 8] };
}

const notice = (text: string): Content => ({
  table: { widths: ['*'], body: [[{ text, bold: true, fontSize: 10.5, margin: [2, 2] }]] },
  margin: [0, 0, 0, 8],
});

function band(columns: LetterBlock[][]): Content {
  const filled = columns
    .map((blocks) => blocks.filter(({ rows }) => rows.length > 0))
    .filter(({ length }) => length > 0);
  const width = (TEXT_WIDTH - GUTTER * (filled.length - 1)) / filled.length;
  return {
    columnGap: GUTTER,
    columns: filled.map((blocks) => ({ width, stack: blocks.map((block) => table(block, width)) })),
  };
}

/** Widths are fixed, so a long word wraps instead of pushing its neighbour off the sheet. */
function table({ heading, rows }: LetterBlock, width: number): Content {
  const valueColumns = Math.max(heading.length - 1, 1);
  const valueWidth = (width - LABEL_WIDTH - 2 * CELL_PADDING) / valueColumns - 2 * CELL_PADDING;
  const headings: TableCell[] = heading.map((text) => ({ text, bold: true, fillColor: TINT }));
  if (heading.length === 1) headings.push({ text: '', fillColor: TINT });

  const body = rows.map(([label = '', ...values]): TableCell[] => [
    { text: label, color: GREY },
    ...values.map(printable),
  ]);
  return {
    table: {
      headerRows: 1,
      widths: [LABEL_WIDTH, ...Array<number>(valueColumns).fill(valueWidth)],
      body: [headings, ...body],
    },
    layout: RULED,
    margin: [0, 0, 0, 10],
  };
}
