import type { Clinic, Urgency } from '../code-lists';
import type { PLAUSIBLE } from '../plausibility';

/** Advice to the clinician. A prompt never blocks a referral, and never changes it. */
export interface Prompt {
  /** The field at which the clinician would act on it. */
  field: string;
  message: string;
}

export interface Rule {
  /** Shown beside the advice. */
  source: string;
  check: (examination: Examination) => Prompt[];
}

export interface Eye {
  side: 'right' | 'left';
  /** The higher of the recorded average and the mean of the readings. */
  pressure: number | null;
  readings: number[];
  cdRatio: number | null;
  disc: string | null;
  visualField: string | null;
  cylinder: number | null;
  axis: number | null;
  measurements: { name: string; field: string; kind: keyof typeof PLAUSIBLE; value: number }[];
}

/** What the rules know of a referral. */
export interface Examination {
  urgency: Urgency | null;
  clinic: Clinic | null;
  age: number | null;
  /** The age from which a patient is an adult here. */
  adultAge: number;
  tonometer: string | null;
  suspectedWetAmd: boolean;
  eyes: [right: Eye, left: Eye];
}

export const findingOf = ({ side }: Eye, name: string): string => `additionalClinicalFindings.${side}.${name}`;

export const isRoutine = (urgency: Urgency | null): boolean => urgency === null || urgency === 'notUrgent';
