/** A fictional row in the layout that ODS publishes: 27 quoted columns, and no headings. */
export function odsRow(code: string, { name = 'EXAMPLE PRACTICE', closed = '', status = 'A' } = {}) {
  const cells = Array(27).fill('');
  Object.assign(cells, {
    0: code,
    1: name,
    4: 'THE SURGERY, MOCK ROAD',
    10: '19740401',
    11: closed,
    12: status,
    21: '0',
  });
  return `${cells.map((cell) => `"${cell}"`).join()}\r\n`;
}
