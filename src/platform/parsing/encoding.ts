import { isUtf8 } from 'node:buffer';
import { decodeAs, markedEncoding, UnreadableText } from '../text/decode-text';

export { decodeText, UnreadableText } from '../text/decode-text';

// These are the first bytes of a workbook: .xlsx and .ods (both ZIP), then .xls.
const WORKBOOK = /^(504b0304|d0cf11e0)/;

// UTF-8's accented letters and curly quotes look like this when they are read as Windows-1252.
const UTF8_MISREAD = /[ÂÃ][\u00a0-\u00bf]|â€/;

/**
 * Decodes a file, which has no declared charset. Excel in the UK saves with a byte-order mark, or as UTF-8, or as
 * Windows-1252.
 */
export function decodeSpreadsheet(bytes: Buffer): { text: string; encoding: string } {
  if (WORKBOOK.test(bytes.toString('hex', 0, 4))) {
    throw new UnreadableText('This is a workbook or a ZIP archive. Unpack it, or save it as CSV.');
  }
  const encoding = markedEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const text = decodeAs(bytes, encoding);
  if (text === null) {
    throw new UnreadableText('The file’s encoding is damaged, or is not one that we know. Save it as CSV UTF-8.');
  }
  const mixedAt = encoding === 'windows-1252' ? text.search(UTF8_MISREAD) : -1;
  if (mixedAt >= 0) {
    const line = text.slice(0, mixedAt).split(/\r\n?|\n/).length;
    throw new UnreadableText(`Line ${line} is UTF-8, but other text in the file is not. Save it all as CSV UTF-8.`);
  }
  return { text, encoding };
}
