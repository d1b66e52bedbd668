import { execFileSync } from 'node:child_process';
import { ROOT } from './process';

// In a process of its own, since Jest cannot load PDF.js, an ES module.
function withPdfJs(pdf: Buffer, script: string) {
  const source = `
    import { extractText, getDocumentProxy } from 'unpdf';
    import { buffer } from 'node:stream/consumers';
    const pdf = await getDocumentProxy(new Uint8Array(await buffer(process.stdin)));
    console.log(JSON.stringify(await (async () => { ${script} })()));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd: ROOT, input: pdf });
  return JSON.parse(output.toString().trim().split('\n').at(-1));
}

/** The text of each page, with white space folded. */
export const pagesOf = (pdf: Buffer): string[] =>
  withPdfJs(pdf, 'return (await extractText(pdf)).text').map((page: string) => page.replace(/\s+/g, ' '));

const TAGGED_ROWS = `
  const rows = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number);
    const texts = {};
    let id;
    for (const item of (await page.getTextContent({ includeMarkedContent: true })).items) {
      if (item.type) id = item.id;
      else texts[id] = (texts[id] ?? '') + item.str;
    }
    const visit = ({ role, children = [] }) => role === 'TR'
      ? rows.push(children.map((cell) => cell.role + ' ' + cell.children.map(({ id }) => texts[id]).join('').trim()))
      : children.forEach(visit);
    visit(await page.getStructTree());
  }
  return rows;`;

/** The rows of the tables as the tags give them, page by page. Each cell is its tag and then its text. */
export const taggedRowsOf = (pdf: Buffer): string[][] => withPdfJs(pdf, TAGGED_ROWS);
