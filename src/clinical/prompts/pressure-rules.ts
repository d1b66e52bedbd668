import { isEmergency } from '../code-lists';
import { formatNumber } from '../notation';
import { namesNonContactAlone } from '../tonometers';
import { type Examination, type Eye, findingPath, isRoutine, type Prompt, type Rule } from './prompt';

// These thresholds are in mmHg.
export const RAISED = 24;
const [URGENT_ABOVE, EMERGENCY_FROM, USUAL_DIFFERENCE] = [35, 40, 4];
const NON_CONTACT_READINGS = 4;

const isNonContactAlone = ({ tonometer }: Examination): boolean => namesNonContactAlone(tonometer ?? '');

const mmHg = (pressure: number): string => `${formatNumber(pressure)} mmHg`;

/** Returns one prompt that names every eye whose pressure meets the test, or no prompt if neither does. */
function pressurePrompts(eyes: Eye[], test: (pressure: number) => boolean, field: string, advice: string): Prompt[] {
  const found = eyes.flatMap(({ side, pressure }) =>
    pressure !== null && test(pressure) ? `${mmHg(pressure)} in the ${side} eye` : [],
  );
  return found.length > 0 ? [{ field, message: `The pressure is ${found.join(' and ')}. ${advice}` }] : [];
}

// Advice to measure again is given only if the referral can wait, so that it never appears beside advice to hurry.
const canWait = ({ urgency, eyes }: Examination): boolean =>
  !isEmergency(urgency) && eyes.every(({ pressure }) => (pressure ?? 0) <= URGENT_ABOVE);

export const PRESSURE_RULES = {
  'pressure-emergency': {
    source: 'College of Optometrists, guidance C205',
    check: ({ urgency, eyes }) =>
      pressurePrompts(
        isEmergency(urgency) ? [] : eyes,
        (pressure) => pressure >= EMERGENCY_FROM,
        'urgent',
        `At ${EMERGENCY_FROM} or more, consider an emergency referral, within 24 hours or sooner.`,
      ),
  },
  'pressure-urgent': {
    source: 'Birmingham Local Optical Committee',
    check: ({ urgency, eyes }) =>
      pressurePrompts(
        isRoutine(urgency) ? eyes : [],
        (pressure) => pressure > URGENT_ABOVE && pressure < EMERGENCY_FROM,
        'urgent',
        `Above ${URGENT_ABOVE}, consider an urgent referral.`,
      ),
  },
  'pressure-raised': {
    source: 'NICE NG81, 1.1.4; College of Optometrists, tonometry guidance',
    check: (examination) =>
      pressurePrompts(
        isRoutine(examination.urgency) && canWait(examination) ? examination.eyes : [],
        (pressure) => pressure >= RAISED,
        'urgent',
        `That meets the glaucoma referral threshold of ${RAISED}. Unless it is urgent, consider confirming it on another day.`,
      ),
  },
  'pressure-difference': {
    source: 'Docet training summary, not a NICE figure',
    check({ eyes: [right, left] }) {
      const difference =
        right.pressure === null || left.pressure === null ? 0 : Math.abs(right.pressure - left.pressure);
      // The difference is rounded, because 16.1 minus 12.1 is slightly over 4 in floating point.
      if (Number(difference.toFixed(2)) <= USUAL_DIFFERENCE) return [];
      const message = `The two eyes’ pressures differ by ${mmHg(difference)}, which is more than ${USUAL_DIFFERENCE}.`;
      return [{ field: findingPath(right, 'averageIntraocularPressure'), message }];
    },
  },
  'non-contact-alone': {
    source: 'NICE NG81, 1.1.2',
    check: (examination) =>
      pressurePrompts(
        isNonContactAlone(examination) && canWait(examination) ? examination.eyes : [],
        (pressure) => pressure >= RAISED,
        'additionalClinicalFindings.tonometerUsed',
        'If that is the only sign, non-contact tonometry is not enough to refer on. Confirm it by Goldmann-type applanation.',
      ),
  },
  'non-contact-readings': {
    source: 'College of Optometrists, tonometry guidance',
    check(examination) {
      const short = examination.eyes.filter(({ readings: { length } }) => length > 0 && length < NON_CONTACT_READINGS);
      const [first] = short;
      if (!first || !isNonContactAlone(examination) || !canWait(examination)) return [];
      const which = short.length > 1 ? 'Each eye' : `The ${first.side} eye`;
      const message = `${which} has fewer than four non-contact readings. Take four and average them.`;
      return [{ field: findingPath(first, 'intraocularPressureReadings'), message }];
    },
  },
} satisfies Record<string, Rule>;
