export type PrismBase = 'in' | 'out' | 'up' | 'down';
export const PRISM_BASES: PrismBase[] = ['in', 'out', 'up', 'down'];

// No clinician writes six decimal places. They come of division, or of storing a decimal in binary.
const COMPUTED = /\.\d{6}|e-/;

/** A measurement as it was written, without the noise of arithmetic: 0.125 stays, and 46 / 3 is 15.33. */
export function formatNumber(value: number): string {
  if (!COMPUTED.test(String(value))) return String(value);
  const written = Number(value.toFixed(3));
  return String(Math.abs(value - written) < 1e-5 ? written : Number(value.toFixed(2)));
}

/** An acuity is text, but a logMAR or decimal one may have been sent as a number. */
export const formatAcuity = (acuity: string): string =>
  /^-?\d\.\d{6,}$/.test(acuity) ? formatNumber(Number(acuity)) : acuity;

/** Signed, with two decimals. A finer value, such as an eighth, is shown whole. */
export function formatPower(dioptres: number): string {
  const size = Number(formatNumber(Math.abs(dioptres)));
  const digits = Number(size.toFixed(2)) === size ? size.toFixed(2) : String(size);
  if (size === 0) return digits;
  return `${dioptres < 0 ? '\u2212' : '+'}${digits}`;
}

export function formatPrism(prism: string | Record<PrismBase, number | null>): string {
  if (typeof prism === 'string') return prism;
  return PRISM_BASES.flatMap((base) => (prism[base] === null ? [] : `${formatNumber(prism[base])}Δ base ${base}`)).join(
    ', ',
  );
}

/** Reads `formatPrism`'s own words back, so that editing a prism does not turn it into text. Null for any others. */
export function prismFromWords(words: string): Partial<Record<PrismBase, string>> | null {
  const parts = words.split(',').map((part) => /^\s*([\d.]+)Δ? base (in|out|up|down)\s*$/i.exec(part));
  const bases = Object.fromEntries(
    parts.flatMap((part) => (part ? [[part[2]?.toLowerCase(), part[1]]] : [])),
  ) as Record<string, string>;
  return Object.keys(bases).length === parts.length ? bases : null;
}

// In mmHg, between two readings of one eye.
const USUAL_SPREAD = 4;

/**
 * Divides one eye's typed readings only where nothing else could be meant. "18/42" is usually two eyes, and "42,5" a
 * decimal comma, so both are left whole, for the reader to refuse.
 */
export function splitReadings(typed: string): string[] {
  // Three or more, each of two digits, cannot be decimals.
  if (/^\s*\d\d(\.\d)?(,\d\d(\.\d)?){2,}\s*(mm ?hg\s*)?$/i.test(typed)) return typed.split(',');
  // "18 42" and "42, 5" are as doubtful, unless the two are as close as one eye's readings usually are.
  const [, first, second] = /^\s*(\d+)(?:[\s;]+|\s*,\s+(?=\d(?!\d)))(\d+)\s*(?:mm ?hg\s*)?$/i.exec(typed) ?? [];
  if (Math.abs(Number(first) - Number(second)) > USUAL_SPREAD) return [typed];
  return typed.split(/;|(?<=[a-z)]),|,(?!\d)|(?<=\d|mm ?hg)\s+(?=\d)/i);
}
