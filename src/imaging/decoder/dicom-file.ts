import { constants, inflateRawSync } from 'node:zlib';
import { type DataSet, parseDicom } from 'dicom-parser';
import { dicomLayoutOf } from '../../attachments/dicom-signature';
import { isPdf } from '../../attachments/pdf-signature';
import { MAX_INFLATED_MB, NoPreview } from '../file-facts';
import { TAGS } from './dicom-tags';

export const SYNTAXES = {
  implicit: '1.2.840.10008.1.2',
  explicit: '1.2.840.10008.1.2.1',
  deflated: '1.2.840.10008.1.2.1.99',
  bigEndian: '1.2.840.10008.1.2.2',
};

export interface DicomFile {
  /** If the file is damaged, this has the elements that came before the damage. */
  dataSet: DataSet;
  syntax: string;
  isCutShort: boolean;
}

/** The parser's own inflation has no limit. */
function inflate(bytes: Uint8Array, position: number): Buffer {
  try {
    // This flush mode keeps what there is of a file that is cut short.
    const options = { maxOutputLength: MAX_INFLATED_MB * 1024 * 1024, finishFlush: constants.Z_SYNC_FLUSH };
    return inflateRawSync(bytes.subarray(position), options);
  } catch (error) {
    throw new NoPreview((error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE' ? 'tooLargeInflated' : 'damaged');
  }
}

/** Reads the transfer syntax from the header, which is not kept when the parser fails further on. */
const syntaxIn = (bytes: Buffer): string =>
  // eslint-disable-next-line no-control-regex -- The tag is binary.
  /\x02\0\x10\0UI..([\d.]+)/s.exec(bytes.toString('latin1', 132, 4096))?.[1] ?? '';

export function parseDicomFile(file: Buffer): DicomFile {
  const layout = dicomLayoutOf(file);
  const missing = { prefix: Buffer.alloc(128), metaHeader: Buffer.concat([Buffer.alloc(128), Buffer.from('DICM')]) };
  const bytes = layout === 'prefix' || layout === 'metaHeader' ? Buffer.concat([missing[layout], file]) : file;
  const syntax = layout === 'explicit' || layout === 'implicit' ? SYNTAXES[layout] : syntaxIn(bytes);
  try {
    const dataSet = parseDicom(bytes, { TransferSyntaxUID: syntax, inflater: inflate });
    const isOverrun = Object.values(dataSet.elements).some(
      ({ tag, dataOffset, length }) => !tag.startsWith('x0002') && dataOffset + length > dataSet.byteArray.length,
    );
    return { dataSet, syntax, isCutShort: isOverrun };
  } catch (thrown) {
    // The parser throws plain objects, which hold what it had read.
    const { dataSet, exception } = thrown as { dataSet?: DataSet; exception?: unknown };
    if (!dataSet) throw thrown;
    return { dataSet, syntax, isCutShort: /overr|past end|maxP/.test(String(exception)) };
  }
}

/** An element's value, or as much of it as the file has. */
export function bytesIn({ elements, byteArray }: DataSet, tag: string): Buffer | null {
  const element = elements[tag];
  if (!element) return null;
  const { buffer, byteOffset, length } = byteArray.subarray(element.dataOffset, element.dataOffset + element.length);
  return Buffer.from(buffer, byteOffset, length);
}

export const itemsOf = (dataSet: DataSet | undefined, tag: string): (DataSet | undefined)[] =>
  dataSet?.elements[tag]?.items?.map((item) => item.dataSet) ?? [];

/** Where to look for a frame's attribute, most specific first: its own group, the shared group, then the top level. */
export function placesFor(dataSet: DataSet, frameIndex: number, group: string): DataSet[] {
  const groups = [itemsOf(dataSet, TAGS.perFrameGroups)[frameIndex], itemsOf(dataSet, TAGS.sharedGroups)[0]];
  return [...groups.flatMap((each) => itemsOf(each, group)[0] ?? []), dataSet];
}

/** Returns null unless the file holds a document, and the document's own bytes say that it is a PDF. */
export function pdfIn({ dataSet }: DicomFile): Buffer | null {
  const document = bytesIn(dataSet, TAGS.document);
  if (!document || !isPdf(document)) return null;
  // DICOM pads a value to an even length.
  return document.at(-1) === 0 ? document.subarray(0, -1) : document;
}
