// Matches a Snellen acuity: a test distance of 1 to 6 metres or 20 feet, the letter size, and any letters missed or
// gained.
const SNELLEN = /^([1-6]|20) ?\/ ?(\d{1,3}(?:\.\d)?)(?: ?([+-]) ?([1-4]))?$/;
const NUMBER = /^[+-]?\d?\.?\d{1,2}$/;
// Each letter missed or gained counts as 0.02 logMAR, following Tiew's method.
const LOGMAR_PER_LETTER = 0.02;
const LOGMAR_RANGE = { best: -0.7, worst: 1.78 };

function convert(acuity: string, scale: string): number | null {
  const [, distance, size, sign, letters = 0] = SNELLEN.exec(acuity) ?? [];
  if (distance)
    return Math.log10(Number(size) / Number(distance)) + (sign === '-' ? 1 : -1) * Number(letters) * LOGMAR_PER_LETTER;
  // A plain number needs a named scale: 1.0 is normal sight as a decimal, but only the top letter in logMAR.
  if (!NUMBER.test(acuity)) return null;
  if (/^log ?mar$/i.test(scale)) return Number(acuity);
  return /^(snellen )?decimal$/i.test(scale) ? -Math.log10(Number(acuity)) : null;
}

/**
 * Converts a distance acuity to logMAR. Returns null unless its scale is certain, as for "CF" and "HM", which have
 * none.
 */
export function logMarOf(acuity: string, scale: string | null): number | null {
  const exact = convert(acuity.replace('\u2212', '-'), scale ?? '');
  // Adding zero turns -0 into plain zero.
  const value = exact === null ? NaN : Number(exact.toFixed(2)) + 0;
  return value >= LOGMAR_RANGE.best && value <= LOGMAR_RANGE.worst ? value : null;
}
