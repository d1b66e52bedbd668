import type { CodeableConcept, Observation, ObservationComponent, Quantity } from 'fhir/r4';
import { logMarOf } from '../../clinical/acuity';
import { formatTime, instantOn } from '../../clinical/calendar';
import { PRISM_BASES } from '../../clinical/notation';
import type { ReferralDetails } from '../../referrals/details/referral-details.dto';
import type { EyeRefraction } from '../../referrals/details/refraction.dto';
import {
  type Acuity,
  ACUITY_FIELDS,
  type Measurement,
  measurementsIn,
  pressureIn,
  type Side,
} from '../../referrals/measurements';
import { partId } from '../../referrals/progress/part.entity';
import { ourConcept } from './code-systems';
import { concept, listed } from './elements';
import { referenceTo } from './ids';
import { BODY_SITES, lensCode, measurementCode, prismCode, tonometer } from './observation-codes';
import { frozen, type Source } from './source';

type Result = Partial<Observation>;

const EXAM = concept('http://terminology.hl7.org/CodeSystem/observation-category', 'exam', 'Exam');

const UNITS = {
  dioptres: '[diop]',
  'prism dioptres': "[p'diop]",
  degrees: 'deg',
  mmHg: 'mm[Hg]',
  logMAR: '1{logMAR}',
  ratio: '1',
};

const quantity = (value: number | null | undefined, unit: keyof typeof UNITS): Quantity | undefined =>
  value === null || value === undefined
    ? undefined
    : { value, unit, system: 'http://unitsofmeasure.org', code: UNITS[unit] };

const measured = (code: CodeableConcept, valueQuantity: Quantity | undefined): ObservationComponent | undefined =>
  valueQuantity && { code, valueQuantity };

function prisms(
  use: 'distance' | 'near',
  prism: EyeRefraction['nearPrism'] | undefined,
  base: string,
): (ObservationComponent | undefined)[] {
  if (!prism) return [];
  if (typeof prism === 'string') return [{ code: ourConcept(base, 'measurement', `${use}-prism`), valueString: prism }];
  return PRISM_BASES.map((way) =>
    measured(prismCode(`${use}-prism-${way}`, base), quantity(prism[way], 'prism dioptres')),
  );
}

const refraction = (lens: EyeRefraction | null | undefined, side: Side, base: string): Result => ({
  component: listed(
    measured(lensCode('sphere', side), quantity(lens?.sphere, 'dioptres')),
    measured(lensCode('cylinder', side), quantity(lens?.cylinder, 'dioptres')),
    measured(lensCode('axis', side), quantity(lens?.axis, 'degrees')),
    measured(lensCode('add', side), quantity(lens?.add, 'dioptres')),
    ...prisms('distance', lens?.distancePrism, base),
    ...prisms('near', lens?.nearPrism, base),
  ),
});

function acuity(kind: Acuity, lens: EyeRefraction | null | undefined, base: string): Result {
  const written = lens?.[ACUITY_FIELDS[kind]] ?? '';
  // The scale is that of today's distance chart. An earlier test may have used another.
  const scale = kind === 'near' || kind === 'previous-acuity' ? null : (lens?.VAMeasure ?? null);
  const logMar = kind === 'near' ? null : logMarOf(written, scale);
  const earlier = {
    effectiveDateTime: lens?.previousCorrectedVADate ?? undefined,
    encounter: undefined,
    performer: undefined,
  };
  return {
    valueString: written,
    method: scale ? { text: scale } : undefined,
    component: listed(measured(ourConcept(base, 'measurement', 'logmar'), quantity(logMar, 'logMAR'))),
    ...(kind === 'previous-acuity' && earlier),
  };
}

function pressure(
  { additionalClinicalFindings: findings, dateOfSightTest }: ReferralDetails,
  side: Side,
  base: string,
): Result {
  const [eye, time] = [findings?.[side], findings?.intraocularPressureTime];
  const readings = eye?.intraocularPressureReadings ?? [];
  const recorded = eye?.averageIntraocularPressure ?? null;
  return {
    valueQuantity: quantity(recorded ?? Number(pressureIn(eye)?.toFixed(2)), 'mmHg'),
    note: listed(recorded === null && readings.length > 1 ? { text: 'The value is the mean of the readings.' } : null),
    method: findings?.tonometerUsed ? tonometer(findings.tonometerUsed) : undefined,
    component: listed(
      ...readings.map((reading) =>
        measured(ourConcept(base, 'measurement', 'pressure-reading'), quantity(reading, 'mmHg')),
      ),
      time ? { code: ourConcept(base, 'measurement', 'pressure-time'), valueString: formatTime(time) } : null,
    ),
    ...(time && dateOfSightTest && { effectiveDateTime: instantOn(dateOfSightTest, time) }),
  };
}

function resultOf({ kind, side }: Measurement, details: ReferralDetails, base: string): Result {
  if (side === null) {
    return {
      valueBoolean:
        (kind === 'cycloplegia' ? details.cycloplegicRefraction : details.dilatedFundusExamination) ?? undefined,
    };
  }
  const [lens, findings] = [details.refraction?.[side], details.additionalClinicalFindings];
  const instrument = findings?.fieldsInstrumentUsed;
  switch (kind) {
    case 'refraction':
      return refraction(lens, side, base);
    case 'pressure':
      return pressure(details, side, base);
    case 'cd-ratio':
      return { valueQuantity: quantity(findings?.[side]?.cdRatio, 'ratio') };
    case 'disc':
      return { valueString: findings?.[side]?.opticDiscAppearance ?? undefined };
    case 'field':
      return {
        valueString: findings?.[side]?.visualField ?? undefined,
        device: instrument ? { display: instrument } : undefined,
      };
    default:
      return acuity(kind, lens, base);
  }
}

export function observations(source: Source): Observation[] {
  const [{ id, details }, { base }] = [source.referral, source];
  return measurementsIn(details).map((measurement) => ({
    resourceType: 'Observation',
    id: partId(id, measurement.name),
    meta: frozen('Observation', source),
    status: 'final',
    category: [EXAM],
    code: measurementCode(measurement, base),
    subject: referenceTo(id, 'patient'),
    encounter: details.dateOfSightTest ? referenceTo(id, 'sightTest') : undefined,
    effectiveDateTime: details.dateOfSightTest ?? undefined,
    performer: [referenceTo(id, 'referrerRole')],
    bodySite: measurement.side ? BODY_SITES[measurement.side] : undefined,
    ...resultOf(measurement, details, base),
  }));
}
