export interface MediaRange {
  /** In lower case and without parameters, such as `application/pdf` or `image/*`. */
  range: string;
  /** The `q` value, from 0 to 1. A weight of 0 means that the client refuses the range. */
  weight: number;
}

/**
 * Reads an Accept header. Parameters other than `q` are dropped: FHIR clients add `fhirVersion` and `charset`, and
 * matching on those, as the usual libraries do, would refuse them.
 */
export const parseAccept = (accept: string | null | undefined): MediaRange[] =>
  (accept ?? '')
    .toLowerCase()
    .replace(/;\s*q\s*=\s*"([\d.]*)"/g, ';q=$1')
    .replace(/"[^"]*"/g, '')
    .split(',')
    .flatMap((item) => {
      const [range = '', ...parameters] = item.split(';').map((part) => part.trim());
      const q = parameters.flatMap((each) => /^q\s*=\s*(\d+\.?\d*|\.\d+)$/.exec(each)?.[1] ?? [])[0];
      return range === '' ? [] : { range, weight: Math.min(Number(q ?? 1), 1) };
    });

/** The weight of the most specific range that covers the type, or undefined if none does. */
export const weightOf = (ranges: MediaRange[], mediaType: string): number | undefined =>
  [mediaType, mediaType.replace(/\/.*/, '/*'), '*/*', '*'].flatMap((name) =>
    ranges.filter(({ range }) => range === name),
  )[0]?.weight;

/** Whether HTML is asked for by name, and JSON is not preferred to it. */
export function prefersHtml(accept: string | undefined): boolean {
  const ranges = parseAccept(accept);
  const html = ranges.find(({ range }) => range === 'text/html')?.weight ?? 0;
  return html > 0 && html >= (weightOf(ranges, 'application/json') ?? 0);
}
