/** One eye's pressures, in mmHg. */
type Pressures =
  { averageIntraocularPressure: number | null; intraocularPressureReadings: number[] | null } | null | undefined;

// Rounding an average up or down to a whole number changes it by at most this many mmHg.
const ROUNDING = 1;

export function meanOfReadings(eye: Pressures): number | null {
  const readings = eye?.intraocularPressureReadings;
  return readings ? Number((readings.reduce((sum, each) => sum + each) / readings.length).toFixed(2)) : null;
}

/** Returns the mean of the readings if the recorded average cannot have come from them, and null otherwise. */
export function contradictingMean(eye: Pressures): number | null {
  const [average, mean] = [eye?.averageIntraocularPressure ?? null, meanOfReadings(eye)];
  return average !== null && mean !== null && Number(Math.abs(average - mean).toFixed(2)) > ROUNDING ? mean : null;
}

/**
 * Returns the higher of the recorded average and the mean of the readings, so that an outdated value cannot hide a high
 * pressure.
 */
export function higherPressure(eye: Pressures): number | null {
  const pressures = [eye?.averageIntraocularPressure ?? null, meanOfReadings(eye)].filter((each) => each !== null);
  return pressures.length > 0 ? Math.max(...pressures) : null;
}
