import type { EyeFindings } from './details/findings.dto';
import type { ReferralDetails } from './details/referral-details.dto';

/** The separate results that a referral holds. Each is found and sent on its own. */

export const SIDES = ['right', 'left'] as const;
export type Side = (typeof SIDES)[number];

/** The recorded average, or else the mean of the readings. */
export function pressureIn(findings: EyeFindings | null | undefined): number | null {
  const readings = findings?.intraocularPressureReadings;
  return (
    findings?.averageIntraocularPressure ??
    (readings ? readings.reduce((sum, each) => sum + each) / readings.length : null)
  );
}

export const ACUITY_FIELDS = {
  acuity: 'VA',
  pinhole: 'pinhole',
  unaided: 'unaidedVision',
  near: 'nearVision',
  'previous-acuity': 'previousCorrectedVA',
} as const;
export type Acuity = keyof typeof ACUITY_FIELDS;

export type EyeKind = 'refraction' | Acuity | 'pressure' | 'cd-ratio' | 'disc' | 'field';
export type ExaminationKind = 'cycloplegia' | 'dilation';

export type Measurement = { name: string } & ({ kind: EyeKind; side: Side } | { kind: ExaminationKind; side: null });

function valuesOfEye(
  { refraction, additionalClinicalFindings }: Partial<ReferralDetails>,
  side: Side,
): Record<EyeKind, unknown> {
  const [lens, findings] = [refraction?.[side], additionalClinicalFindings?.[side]];
  return {
    refraction: lens?.sphere ?? lens?.cylinder ?? lens?.axis ?? lens?.add ?? lens?.distancePrism ?? lens?.nearPrism,
    acuity: lens?.VA,
    pinhole: lens?.pinhole,
    unaided: lens?.unaidedVision,
    near: lens?.nearVision,
    'previous-acuity': lens?.previousCorrectedVA,
    pressure: pressureIn(findings),
    'cd-ratio': findings?.cdRatio,
    disc: findings?.opticDiscAppearance,
    field: findings?.visualField,
  };
}

const withValues = (details: Partial<ReferralDetails>): [Measurement, unknown][] => [
  ...SIDES.flatMap((side) =>
    Object.entries(valuesOfEye(details, side)).map(([kind, value]): [Measurement, unknown] => [
      { name: `${side}-${kind}`, kind: kind as EyeKind, side },
      value,
    ]),
  ),
  [{ name: 'cycloplegia', kind: 'cycloplegia', side: null }, details.cycloplegicRefraction],
  [{ name: 'dilation', kind: 'dilation', side: null }, details.dilatedFundusExamination],
];

export const EVERY_MEASUREMENT = withValues({}).map(([measurement]) => measurement);

/** Zero and "no" are results too. */
export const measurementsIn = (details: ReferralDetails): Measurement[] =>
  withValues(details).flatMap(([measurement, value]) => (value === null || value === undefined ? [] : measurement));
