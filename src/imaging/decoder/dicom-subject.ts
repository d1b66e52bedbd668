import { isUtf8 } from 'node:buffer';
import type { DataSet } from 'dicom-parser';
import { decode } from 'iconv-lite';
import { isRealDate } from '../../clinical/calendar';
import type { DicomName, DicomSubject } from '../file-facts';
import { bytesIn, itemsOf } from './dicom-file';
import { TAGS } from './dicom-tags';

// Each character set is keyed by the last word of its DICOM name, such as `ISO_IR 100`.
const ENCODINGS = new Map(
  Object.entries({
    '100': 'windows-1252',
    '101': 'iso-8859-2',
    '109': 'iso-8859-3',
    '110': 'iso-8859-4',
    '144': 'iso-8859-5',
    '127': 'iso-8859-6',
    '126': 'iso-8859-7',
    '138': 'iso-8859-8',
    '148': 'iso-8859-9',
    '203': 'iso-8859-15',
    '166': 'tis-620',
    '13': 'shift_jis',
    '192': 'utf-8',
    GB18030: 'gb18030',
    GBK: 'gbk',
  }),
);
const MAX_NAME_BYTES = 1024;
const ESCAPE = 0x1b;

const EYES = new Map<string | undefined, DicomSubject['eye']>([
  ['R', 'right'],
  ['OD', 'right'],
  ['L', 'left'],
  ['OS', 'left'],
  ['B', 'both'],
  ['OU', 'both'],
]);

/** A file whose tags or frames name different eyes counts as showing both, so neither eye's label passes unqueried. */
function eyeIn(dataSet: DataSet): DicomSubject['eye'] {
  const groups = [...itemsOf(dataSet, TAGS.sharedGroups), ...itemsOf(dataSet, TAGS.perFrameGroups)];
  const codes = [
    ...[TAGS.imageLaterality, TAGS.laterality, TAGS.measurementLaterality].map((tag) => dataSet.string(tag)),
    ...groups.map((group) => itemsOf(group, TAGS.frameAnatomy)[0]?.string(TAGS.frameLaterality)),
  ];
  const [eye = null, another] = new Set(codes.flatMap((code) => EYES.get(code?.toUpperCase()) ?? []));
  return another ? 'both' : eye;
}

function namesIn(dataSet: DataSet): DicomName[] {
  let bytes = bytesIn(dataSet, TAGS.patientName)?.subarray(0, MAX_NAME_BYTES) ?? Buffer.alloc(0);
  // ISO 2022 escapes are not decoded, so only the forms of the name that come before the first one are read.
  const escapeAt = bytes.indexOf(ESCAPE);
  if (escapeAt >= 0) bytes = bytes.subarray(0, Math.max(0, bytes.lastIndexOf('=', escapeAt)));
  const declared = ENCODINGS.get(dataSet.string(TAGS.characterSet, 0)?.split(' ').at(-1) ?? '');
  return decode(bytes, declared ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252'))
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, '')
    .split('=', 3)
    .map((form) => form.split('^'))
    .map(([family = '', given = '', middle = '']) => ({ family: family.trim(), given: `${given} ${middle}`.trim() }))
    .filter(({ family, given }) => /\p{L}/u.test(family + given));
}

function birthDateIn(dataSet: DataSet): string | null {
  const date = /^(\d{4})[.-]?(\d\d)[.-]?(\d\d)$/
    .exec(dataSet.string(TAGS.birthDate) ?? '')
    ?.slice(1)
    .join('-');
  return date && isRealDate(date) ? date : null;
}

export const subjectOf = (dataSet: DataSet): DicomSubject => ({
  eye: eyeIn(dataSet),
  names: namesIn(dataSet),
  dateOfBirth: birthDateIn(dataSet),
});
