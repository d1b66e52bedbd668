import { withValues } from '../../src/reading/paths';

const name = (prefix: string, given: string, family: string) => ({
  prefix,
  given,
  family,
  fullName: `${given} ${family}`,
});

/** Every field, the standard's and ours, in its clean form, with no value shared between the two eyes. All fictional. */
export const FULL_REFERRAL = {
  urgent: 'notUrgent',
  dateOfSightTest: '2024-06-01',
  dateOfReferral: '2024-06-03',
  reasonForReferral: 'Misty vision in the right eye',
  patient: {
    NHSNumber: '9990000026',
    name: name('Ms', 'Siân', 'Fictional'),
    gender: 'female',
    address: { line: ['4 Madeup Lane', 'Sampleton'], postcode: 'ZZ99 1AA' },
    telephone: '01632 960111',
    mobile: '07700 900222',
    email: 'sian@example.org',
    dateOfBirth: '1948-12-01',
  },
  guardian: { name: name('Mr', 'Gareth', 'Pretend'), address: { line: ['5 Unreal Road'], postcode: 'ZZ99 2BB' } },
  referrer: {
    registrantType: 'GOCRegistrant',
    registrantNumber: '01-00001',
    name: name('Mx', 'Robin', 'Specimen'),
    practice: {
      ODSCode: 'ZZOPT1',
      name: 'Sample Opticians',
      address: { line: ['6 Dummy Parade'], postcode: 'ZZ99 3CC' },
      email: 'optics@example.org',
      telephone: '01632 960333',
    },
  },
  GP: {
    name: name('Dr', 'Ida', 'Invented'),
    practice: {
      ODSCode: 'ZZGP01',
      name: 'Mock Surgery',
      address: { line: ['7 Nowhere Close'], postcode: 'ZZ99 4DD' },
      email: 'surgery@example.org',
      telephone: '01632 960444',
    },
  },
  GPAction: 'informationOnly',
  referTo: { adultClinic: 'cataract', childClinic: null },
  clinicalTerms: ['nuclear sclerosis', 'glare'],
  refraction: {
    right: {
      sphere: -3.25,
      cylinder: -0.75,
      axis: 15,
      nearPrism: { in: 1.5, out: null, up: null, down: 0.5 },
      distancePrism: '2 BU',
      VA: '6/18-1',
      VAMeasure: 'Snellen',
      pinhole: '6/12',
      add: 2.25,
      nearVision: 'N10',
      previousCorrectedVA: '6/9',
      previousCorrectedVADate: '2022-05-04',
      unaidedVision: '6/60',
    },
    left: {
      sphere: 1.5,
      cylinder: 0,
      axis: 170,
      nearPrism: '3 BI',
      distancePrism: { in: null, out: 4, up: 2.5, down: null },
      VA: '0.10',
      VAMeasure: 'LogMAR',
      pinhole: '0.02',
      add: 2.75,
      nearVision: 'N5',
      previousCorrectedVA: '0.04',
      previousCorrectedVADate: '2021-04-05',
      unaidedVision: '0.48',
    },
    unspecified: null,
  },
  additionalClinicalFindings: {
    intraocularPressureTime: '09:40:00Z',
    tonometerUsed: 'Perkins',
    fieldsInstrumentUsed: 'Henson',
    right: {
      visualField: 'Depressed',
      cdRatio: 0.45,
      opticDiscAppearance: 'Hazy view',
      averageIntraocularPressure: 17,
      intraocularPressureReadings: [16, 18],
    },
    left: {
      visualField: 'Full',
      cdRatio: 0.35,
      opticDiscAppearance: 'Healthy rim',
      averageIntraocularPressure: 13,
      intraocularPressureReadings: [12, 14],
    },
  },
  cycloplegicRefraction: false,
  dilatedFundusExamination: true,
  additionalInformation: 'Uses a wheelchair',
  pmsWebhookCallback: null,
  triage: { effectOnDailyLife: 'Cannot read music', wantsSurgery: true, suspectedWetAMD: false },
  patientNeeds: { interpreter: 'Welsh', accessibility: 'Large print', transport: 'Ambulance' },
};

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
  ...['surgery@example.org', '01632 960444', 'For information only', '09:40:00 UTC', 'Perkins', 'Henson'],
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
