import { CsvError, parse } from 'csv-parse/sync';
import { UnreadableText } from '../text/decode-text';
import { decodeSpreadsheet } from './encoding';
import { cleanText } from './text';

export interface CsvRow {
  /** The line of the file on which the row starts. */
  line: number;
  cells: string[];
}

export interface Csv {
  encoding: string;
  /** The rows from the start of the table onwards, without the blank ones. */
  rows: CsvRow[];
  /** The title and anything else above the table. */
  above: CsvRow[];
}

const DELIMITERS = [',', ';', '\t', '|'];
// The table must start within this many lines.
const MAX_ROWS_ABOVE = 50;
// Matches Excel's `sep=` line, which names the delimiter. A spreadsheet that saves the file again may quote and pad the
// line.
const SEP_LINE = /^(\n*) *"?sep ?=(.?)[^\n]*/i;

/**
 * Reads a CSV file as a spreadsheet saves it. It tries each delimiter, starting with any that the file names, until
 * `startsTable` accepts an early row. Returns null if it accepts none.
 */
export function readCsv(bytes: Buffer, startsTable: (cells: string[]) => boolean): Csv | null {
  const { text, encoding } = decodeSpreadsheet(bytes);
  const lines = text.replace(/\r*\n|\r/g, '\n');
  const source = lines.replace(SEP_LINE, '$1');
  const named = SEP_LINE.exec(lines)?.[2];
  const delimiters = named && named !== '"' ? [named, ...DELIMITERS] : DELIMITERS;
  const opening = source.split('\n', MAX_ROWS_ABOVE);

  for (const [index, line] of opening.entries()) {
    const delimiter = delimiters
      .filter((each) => each === ',' || line.includes(each))
      .find((each) => startsTable(cellsOfFirstRow(opening.slice(index).join('\n'), each)));
    if (!delimiter) continue;
    const rows = rowsOf(source, delimiter).filter(({ cells }) => cells.some((cell) => cleanText(cell) !== ''));
    return { encoding, rows: rows.filter((row) => row.line > index), above: rows.filter((row) => row.line <= index) };
  }
  return null;
}

const LENIENT = { relax_column_count: true, relax_quotes: true, ltrim: true };

function cellsOfFirstRow(source: string, delimiter: string): string[] {
  try {
    return parse(source, { ...LENIENT, delimiter, to: 1 })[0] ?? [];
  } catch {
    return [];
  }
}

function rowsOf(source: string, delimiter: string): CsvRow[] {
  const rows: CsvRow[] = [];
  let line = 1;
  const keep = (cells: string[]): null => {
    rows.push({ line, cells });
    line += 1 + cells.reduce((breaks, cell) => breaks + (cell.match(/\n/g)?.length ?? 0), 0);
    return null;
  };
  try {
    parse(source, { ...LENIENT, delimiter, record_delimiter: '\n', on_record: keep });
  } catch (error) {
    if (error instanceof CsvError) throw new UnreadableText(`Line ${line}: a quotation mark is opened and not closed.`);
    throw error;
  }
  return rows;
}
