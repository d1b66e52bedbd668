import { buffer } from 'node:stream/consumers';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import PdfDocument from 'pdfkit';
import { fontFor } from './letter-font';
import { layOut, type LetterContent, type Mark, type Tag } from './letter-layout';

export async function renderLetter(letter: LetterContent): Promise<Buffer> {
  const pages = layOut(letter);
  const pdf = new PdfDocument({
    size: 'A4',
    margin: 0,
    autoFirstPage: false,
    lang: 'en-GB',
    pdfVersion: '1.5',
    tagged: true,
    // It speeds up a usual letter, but would hold every word of a long one, glyph by glyph.
    fontLayoutCache: pages.length < 20,
    // Or PDFKit parses Helvetica's metrics for each letter.
    font: '',
    info: { Title: letter.title, CreationDate: letter.createdAt },
  });
  // PDFKit takes an open font, though its published types do not say so.
  pdf.registerFont('regular', fontFor({ bold: false }).font as unknown as Buffer);
  pdf.registerFont('bold', fontFor({ bold: true }).font as unknown as Buffer);

  const structure = new Structure(pdf);
  for (const page of pages) {
    pdf.addPage();
    for (const marks of byTag(page)) {
      structure.open(tagOf(marks[0]));
      for (const mark of marks) draw(pdf, mark);
      pdf.endMarkedContent();
    }
    // Drawing is the slow part of a long letter, so other letters get a turn after each page.
    await letOthersRun();
  }
  structure.end();
  pdf.end();
  return buffer(pdf);
}

const tagOf = (mark: Mark | undefined): Tag | undefined => (mark && 'text' in mark ? mark.tag : undefined);

/** Groups the marks that follow one another under one tag, as a cell's lines do. */
function byTag(marks: Mark[]): Mark[][] {
  const groups: Mark[][] = [];
  for (const mark of marks) {
    const last = groups.at(-1);
    if (last && tagOf(last[0]) === tagOf(mark)) last.push(mark);
    else groups.push([mark]);
  }
  return groups;
}

/** The tree of tags. Through it, a cell that runs over several pages is still read aloud as one. */
class Structure {
  private readonly root: PDFKit.PDFStructureElement;
  private readonly elements = new Map<Tag, PDFKit.PDFStructureElement>();

  constructor(private readonly pdf: PDFKit.PDFDocument) {
    this.root = pdf.struct('Document');
    pdf.addStructure(this.root);
  }

  /** What is drawn next belongs to the tag. With none, it is decoration. */
  open(tag: Tag | undefined): void {
    if (tag) this.elementFor(tag).add(this.pdf.markStructureContent(tag.type));
    else this.pdf.markContent('Artifact');
  }

  end(): void {
    this.root.end();
  }

  private elementFor(tag: Tag): PDFKit.PDFStructureElement {
    let element = this.elements.get(tag);
    if (!element) {
      element = this.pdf.struct(tag.type);
      (tag.parent ? this.elementFor(tag.parent) : this.root).add(element);
      this.elements.set(tag, element);
    }
    return element;
  }
}

function draw(pdf: PDFKit.PDFDocument, mark: Mark): void {
  if ('text' in mark) {
    pdf.font(mark.bold ? 'bold' : 'regular', mark.size).fillColor(mark.colour);
    pdf.text(mark.text, mark.x, mark.y, { lineBreak: false });
  } else {
    pdf.rect(mark.x, mark.y, mark.width, mark.height).fill(mark.colour);
  }
}
