import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readOrganisations, startsOrganisations } from '../../src/directory/organisation-file';
import { SERVICE_COLUMNS } from '../../src/directory/service-columns';
import { readCsv } from '../../src/platform/parsing/csv';
import { ParseContext } from '../../src/platform/parsing/parse-context';
import { UnreadableText } from '../../src/platform/text/decode-text';
import { SEED } from '../support/arbitraries';
import { odsRow } from '../support/ods';

const startsAtId = (cells: string[]) => cells[0] === 'id' && cells[1] === 'name';

const saved = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf8', 'utf16le', 'utf16be', 'win1252'),
  markUtf8: fc.boolean(),
  title: fc.constantFrom([], [['Eye services, “North”; 2026']], [['Title', '', ''], []]),
  blank: fc.constantFrom([], [[]], [['', '', '']]),
});
const cell = fc.string({ unit: fc.constantFrom(...'aZ9é’£,;|"\n ') }).map((text) => text.trim());

test('a table reads the same, with true line numbers, however a spreadsheet saved it', () => {
  fc.assert(
    fc.property(saved, fc.array(fc.tuple(cell, cell), { maxLength: 5 }), (how, pairs) => {
      const rows = pairs.map((pair, n) => [`row${n}.`, ...pair]);
      const quoted = (text: string) =>
        /["\n]/.test(text) || text.includes(how.delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
      const text = [...how.title, ['id', 'name', 'note'], ...rows.flatMap((row) => [...how.blank, row])]
        .map((row) => `${row.map(quoted).join(how.delimiter)}\n`)
        .join('');
      const bytes = iconv.encode(text.replaceAll('\n', how.newline), how.encoding, {
        addBOM: how.encoding !== 'utf8' || how.markUtf8,
      });

      const lineOf = (start: string) => text.slice(0, text.indexOf(start)).split('\n').length;
      expect(readCsv(bytes, startsAtId).rows.slice(1)).toEqual(
        rows.map((cells) => ({ line: lineOf(cells[0]), cells })),
      );
    }),
    { seed: SEED, numRuns: 300 },
  );
});

test.each([
  ['sep=;', ';'],
  ['SEP=:', ':'],
  ['sep=^ ', '^'],
  ['"sep=~",,', '~'],
  ['sep=;;;', ';'],
  ['sep=\t', '\t'],
  ['sep=\\t', '\t'],
  ['sep= ', ' '],
  ['sep=', ','],
  ['sep=;', ','],
])('after the line %j, cells are divided by %j', (line, delimiter) => {
  const text = `${line}\r\n${['id', 'name', 'note'].join(delimiter)}\r\n${['a', '', 'c'].join(delimiter)}\r\n`;
  expect(readCsv(Buffer.from(text), startsAtId)).toMatchObject({
    above: [],
    rows: [{ line: 2 }, { cells: ['a', '', 'c'] }],
  });
});

test.each([
  ['113 496 0000', null],
  ['1632 960100', null],
  ['111 option 2', '111 option 2'],
  ['0113 496 0000', '0113 496 0000'],
])('a service’s telephone number of %s is read as %s', (cell, value) => {
  expect(SERVICE_COLUMNS.telephone.reader.read(cell, new ParseContext())).toBe(value);
});

test('any bytes are read, or refused in words', () => {
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array().map(Buffer.from), cell.map(Buffer.from)), (noise) => {
      try {
        expect(readCsv(Buffer.concat([Buffer.from('id,name\n'), noise]), startsAtId).rows[0].line).toBe(1);
      } catch (error) {
        expect(error).toBeInstanceOf(UnreadableText);
      }
    }),
    { seed: SEED, numRuns: 300 },
  );
});

test.each([
  [Buffer.from('PK\x03\x04rest'), 'workbook'],
  [Buffer.from('id,name\n', 'utf16le'), 'Save it as CSV UTF-8'],
  [Buffer.concat([Buffer.from('id,name\na,Zoë\nb,'), Buffer.from('Siân', 'latin1')]), 'Line 2 is UTF-8, but'],
  [Buffer.from('id,name\na,b\nc,"open\nd,e\n'), 'Line 3: a quotation mark'],
])('a file that is not CSV is told so (case %#)', (bytes, words) => {
  expect(() => readCsv(bytes, startsAtId)).toThrow(words);
});

describe('an ODS file', () => {
  const read = (text: string) => {
    const { above, rows } = readCsv(Buffer.from(text), startsOrganisations);
    const table = readOrganisations(above, rows);
    return { codes: table.rows.map(({ values }) => values.code), badLines: table.problems.map(({ line }) => line) };
  };
  const [first, second] = [odsRow('Z99001'), odsRow('ZZOPT1')];

  test.each([
    ['as published', first + second],
    ['under a padded title', `2026 extract${','.repeat(26)}\r\n${first}${second}`],
    ['without the empty columns at its end', (first + second).replace(/(,"")+\r/g, '\r')],
    ['as a list with headings', 'Code,Name,Postcode\nZ99001,Example,ZZ99 3WZ\nzzopt1,Sample,\n'],
  ])('is read %s', (_how, text) => {
    expect(read(text)).toEqual({ codes: ['Z99001', 'ZZOPT1'], badLines: [] });
  });

  test.each([
    ['a short first row', `"Z99003","EXAMPLE","Y63"\r\n${second}`, 1],
    ['a last row cut off', `${first}"Z99003","EXAMPLE"`, 2],
    ['a status that we do not know', first + odsRow('Z99003', { status: 'X' }), 2],
    ['a first row with no code', odsRow('') + second, 1],
  ])('with %s is refused by line', (_fault, text, line) => {
    expect(read(text).badLines).toEqual([line]);
  });
});
