import { buffer } from 'node:stream/consumers';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import PdfDocument from 'pdfkit';
import { fontFor } from './letter-font';
import { layOut, type LetterContent, type Mark } from './letter-layout';

export async function renderLetter(letter: LetterContent): Promise<Buffer> {
  const pages = layOut(letter);
  const pdf = new PdfDocument({
    size: 'A4',
    margin: 0,
    autoFirstPage: false,
    lang: 'en-GB',
    // It speeds up a usual letter, but would hold every word of a long one, glyph by glyph.
    fontLayoutCache: pages.length < 20,
    // Or PDFKit parses Helvetica's metrics for each letter.
    font: '',
    info: { Title: letter.title, CreationDate: letter.createdAt },
  });
  // PDFKit takes an open font, though its published types do not say so.
  pdf.registerFont('regular', fontFor({ bold: false }).font as unknown as Buffer);
  pdf.registerFont('bold', fontFor({ bold: true }).font as unknown as Buffer);

  for (const page of pages) {
    pdf.addPage();
    for (const mark of page) draw(pdf, mark);
    // Drawing is the slow part of a long letter, so other letters get a turn after each page.
    await letOthersRun();
  }
  pdf.end();
  return buffer(pdf);
}

function draw(pdf: PDFKit.PDFDocument, mark: Mark): void {
  if ('text' in mark) {
    pdf.font(mark.bold ? 'bold' : 'regular', mark.size).fillColor(mark.colour);
    pdf.text(mark.text, mark.x, mark.y, { lineBreak: false });
  } else {
    pdf.rect(mark.x, mark.y, mark.width, mark.height).fill(mark.colour);
  }
}
