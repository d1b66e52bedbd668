import { execFileSync } from 'node:child_process';
import { ROOT } from './process';

// In a process of its own, since Jest cannot load PDF.js, an ES module.
const EXTRACT = `
  import { extractText } from 'unpdf';
  import { buffer } from 'node:stream/consumers';
  const { text } = await extractText(new Uint8Array(await buffer(process.stdin)));
  console.log(JSON.stringify(text));`;

/** The text of each page, with white space folded. */
export function pagesOf(pdf: Buffer): string[] {
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', EXTRACT], { cwd: ROOT, input: pdf });
  return JSON.parse(output.toString().trim().split('\n').at(-1)).map((page: string) => page.replace(/\s+/g, ' '));
}
