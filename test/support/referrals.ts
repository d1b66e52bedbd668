import { withValues } from '../../src/platform/parsing/paths';
import full from './full-referral.json';

/** Every field, the standard's and ours, in its clean form, with no value shared between the two eyes. All fictional. */
export const FULL_REFERRAL = full;

export const BAREST_REFERRAL = { referrer: { registrantNumber: '01-00001', practice: { ODSCode: 'ZZOPT1' } } };

export const referral = (changes = {}) => withValues(FULL_REFERRAL, changes);

/** The dotted path of every value and every object in `node`. */
export const pathsIn = (node: object, parent = ''): string[] =>
  Object.entries(node).flatMap(([key, value]) => {
    const inner = value && typeof value === 'object' && !Array.isArray(value) ? pathsIn(value, `${parent}${key}.`) : [];
    return [parent + key, ...inner];
  });

/** The labelled rows in which the full referral's right eye must come before its left. */
export const EYE_ROWS = [
  'Sphere −3.25 +1.50',
  'Cylinder −0.75 0.00',
  'Axis 15° 170°',
  'Add +2.25 +2.75',
  'Visual acuity 6/18-1 0.10',
  'Acuity scale Snellen LogMAR',
  'Pinhole 6/12 0.02',
  'Unaided vision 6/60 0.48',
  'Near vision N10 N5',
  'Previous acuity 6/9 0.04',
  '4 May 2022 5 April 2021',
  'Average pressure 17 mmHg 13 mmHg',
  'Pressure readings 16, 18 mmHg 12, 14 mmHg',
  'Cup-to-disc ratio 0.45 0.35',
  'Optic disc Hazy view Healthy rim',
  'Visual field Depressed Full',
];

/** The rest of the full referral, as a person should read it. */
export const OTHER_WORDS = [
  ...['Routine', '1 June 2024', '3 June 2024', 'Misty vision in the right eye', 'Cataract', 'nuclear sclerosis; glare'],
  ...['999 000 0026', 'Ms Siân Fictional', 'Female', '1 December 1948', '4 Madeup Lane, Sampleton,', 'ZZ99 1AA'],
  ...['01632 960111', '07700 900222', 'sian@example.org', 'Mr Gareth Pretend', '5 Unreal Road, ZZ99 2BB'],
  ...['GOC number 01-00001', 'Mx Robin Specimen', 'Sample Opticians (ZZOPT1)', '6 Dummy Parade, ZZ99 3CC'],
  ...['optics@example.org', '01632 960333', 'Dr Ida Invented', 'Mock Surgery (ZZGP01)', '7 Nowhere Close, ZZ99 4DD'],
  ...['surgery@example.org', '01632 960444', 'For information only', 'Time of pressures 10:40', 'Perkins', 'Henson'],
  ...[
    'Effect on daily life Cannot read music',
    'Wants surgery Yes',
    'Suspected wet AMD No',
    'Interpreter Welsh',
    'Accessibility Large print',
    'Transport Ambulance',
    'Cycloplegic refraction No',
    'Dilated fundus',
    'Uses a wheelchair',
    '1.5Δ base in',
    '2 BU',
    '3 BI',
    '4Δ base out',
  ],
];
