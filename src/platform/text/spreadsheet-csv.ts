import { stringify } from 'csv-stringify/sync';

/** Writes CSV for a spreadsheet, with a UTF-8 byte order mark and with formulas escaped. */
export const spreadsheetCsv = (rows: string[][]): string =>
  stringify(rows, { bom: true, quoted: true, escape_formulas: true, record_delimiter: 'windows' });
