export interface Range {
  min: number;
  max: number;
}

/** A value outside these ranges is more likely a typing mistake than a finding. It is still kept, with a warning. */
export const PLAUSIBLE = {
  sphere: { min: -20, max: 20 },
  cylinder: { min: -6, max: 6 },
  axis: { min: 0, max: 180 },
  add: { min: 0, max: 4 },
  prism: { min: 0, max: 20 },
  pressure: { min: 6, max: 80 },
  cdRatio: { min: 0, max: 1 },
} as const satisfies Record<string, Range>;

export const isPlausible = (value: number, { min, max }: Range): boolean => value >= min && value <= max;
