export type PrismBase = 'in' | 'out' | 'up' | 'down';
export const PRISM_BASES: PrismBase[] = ['in', 'out', 'up', 'down'];

/** Signed, with two decimals. A finer value is shown whole, never rounded. */
export function formatPower(dioptres: number): string {
  const size = Math.abs(dioptres);
  const digits = Number(size.toFixed(2)) === size ? size.toFixed(2) : String(size);
  if (dioptres === 0) return digits;
  return `${dioptres < 0 ? '\u2212' : '+'}${digits}`;
}

export function formatPrism(prism: string | Record<PrismBase, number | null>): string {
  if (typeof prism === 'string') return prism;
  return PRISM_BASES.flatMap((base) => (prism[base] === null ? [] : `${prism[base]}Δ base ${base}`)).join(', ');
}

/** Reads `formatPrism`'s own words back, so that editing a prism does not turn it into text. Null for any others. */
export function prismFromWords(words: string): Partial<Record<PrismBase, string>> | null {
  const parts = words.split(',').map((part) => /^\s*([\d.]+)Δ? base (in|out|up|down)\s*$/i.exec(part));
  const bases = Object.fromEntries(
    parts.flatMap((part) => (part ? [[part[2]?.toLowerCase(), part[1]]] : [])),
  ) as Record<string, string>;
  return Object.keys(bases).length === parts.length ? bases : null;
}
