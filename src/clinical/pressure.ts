/** One eye's pressures, in mmHg. */
type Pressures =
  { averageIntraocularPressure: number | null; intraocularPressureReadings: number[] | null } | null | undefined;

// Rounding an average to a whole number, either way, moves it no further than this.
const ROUNDING = 1;

export function meanOfReadings(eye: Pressures): number | null {
  const readings = eye?.intraocularPressureReadings;
  return readings ? Number((readings.reduce((sum, each) => sum + each) / readings.length).toFixed(2)) : null;
}

/** The mean of the readings, if the recorded average cannot have come from them. Otherwise null. */
export function contradictingMean(eye: Pressures): number | null {
  const [average, mean] = [eye?.averageIntraocularPressure ?? null, meanOfReadings(eye)];
  return average !== null && mean !== null && Number(Math.abs(average - mean).toFixed(2)) > ROUNDING ? mean : null;
}

/** The higher of the recorded average and the mean of the readings, so that a stale one hides nothing. */
export function worsePressure(eye: Pressures): number | null {
  const pressures = [eye?.averageIntraocularPressure ?? null, meanOfReadings(eye)].filter((each) => each !== null);
  return pressures.length > 0 ? Math.max(...pressures) : null;
}
