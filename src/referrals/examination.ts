import { higherPressure } from '../clinical/pressure';
import type { Examination, Eye } from '../clinical/prompts/prompt';
import { ageOf, clinicOf, type ReferralDetails } from './details/referral-details.dto';

type Measurement = Eye['measurements'][number];

function eyeOf(details: ReferralDetails, side: Eye['side']): Eye {
  const [refraction, findings] = [details.refraction?.[side], details.additionalClinicalFindings?.[side]];
  const readings = findings?.intraocularPressureReadings ?? [];

  const under =
    (parent: string) =>
    (field: string, name: string, kind: Measurement['kind'], ...values: unknown[]): Measurement[] =>
      values.flatMap((value) =>
        typeof value === 'number' ? { field: `${parent}.${side}.${field}`, name, kind, value } : [],
      );
  const [lens, finding] = [under('refraction'), under('additionalClinicalFindings')];
  const bases = (prism: unknown): unknown[] =>
    typeof prism === 'object' && prism !== null ? Object.values(prism) : [];

  return {
    side,
    pressure: higherPressure(findings),
    readings,
    cdRatio: findings?.cdRatio ?? null,
    disc: findings?.opticDiscAppearance ?? null,
    visualField: findings?.visualField ?? null,
    cylinder: refraction?.cylinder ?? null,
    axis: refraction?.axis ?? null,
    measurements: [
      ...lens('sphere', 'sphere', 'sphere', refraction?.sphere),
      ...lens('cylinder', 'cylinder', 'cylinder', refraction?.cylinder),
      ...lens('axis', 'axis', 'axis', refraction?.axis),
      ...lens('add', 'add', 'add', refraction?.add),
      ...lens('distancePrism', 'distance prism', 'prism', ...bases(refraction?.distancePrism)),
      ...lens('nearPrism', 'near prism', 'prism', ...bases(refraction?.nearPrism)),
      ...finding('averageIntraocularPressure', 'pressure', 'pressure', findings?.averageIntraocularPressure),
      ...readings.flatMap((reading) => finding('intraocularPressureReadings', 'pressure reading', 'pressure', reading)),
      ...finding('cdRatio', 'cup-to-disc ratio', 'cdRatio', findings?.cdRatio),
    ],
  };
}

/** Extracts the values that the prompt rules need from a referral. */
export const examinationOf = (details: ReferralDetails, adultAge: number): Examination => ({
  urgency: details.urgent,
  clinic: clinicOf(details),
  age: ageOf(details),
  adultAge,
  tonometer: details.additionalClinicalFindings?.tonometerUsed ?? null,
  suspectedWetAmd: details.triage?.suspectedWetAMD ?? false,
  eyes: [eyeOf(details, 'right'), eyeOf(details, 'left')],
});
