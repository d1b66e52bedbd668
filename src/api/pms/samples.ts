/** All of this is fictional, with a test-range NHS number, Ofcom's drama telephone numbers and a pseudo-postcode. */
export const SAMPLE_REFERRAL = {
  urgent: 'notUrgent',
  dateOfSightTest: '2026-11-02',
  dateOfReferral: '2026-11-02',
  reasonForReferral: 'Cataract in the right eye, worse over the past year.',
  patient: {
    NHSNumber: '9990000018',
    name: { prefix: 'Mrs', given: 'Tessa', family: 'Testpatient' },
    gender: 'female',
    dateOfBirth: '1951-03-14',
    address: { line: ['1 Example Street', 'Sampleton'], postcode: 'ZZ99 3WZ' },
    telephone: '01632 960001',
    mobile: '07700 900001',
  },
  referrer: {
    registrantType: 'GOCRegistrant',
    registrantNumber: '01-00000',
    name: { given: 'Omar', family: 'Demoptom' },
    practice: {
      ODSCode: 'ZZOPT1',
      name: 'Example Opticians',
      address: { line: ['2 Specimen Parade', 'Sampleton'], postcode: 'ZZ99 3WZ' },
      telephone: '01632 960002',
    },
  },
  GP: {
    name: { prefix: 'Dr', given: 'Gita', family: 'Notreal' },
    practice: { ODSCode: 'ZZGP01', name: 'Placeholder Surgery' },
  },
  GPAction: 'informationOnly',
  referTo: { adultClinic: 'cataract' },
  refraction: {
    right: { sphere: -1.25, cylinder: -0.5, axis: 85, add: 2.5, VA: '6/18', pinhole: '6/12', nearVision: 'N8' },
    left: { sphere: 0.75, cylinder: -0.25, axis: 100, add: 2.5, VA: '6/7.5', pinhole: '6/6', nearVision: 'N5' },
  },
  additionalClinicalFindings: {
    intraocularPressureTime: '10:20:00Z',
    tonometerUsed: 'Goldmann',
    right: { averageIntraocularPressure: 15, cdRatio: 0.3, opticDiscAppearance: 'Hazy view', visualField: 'Full' },
    left: { averageIntraocularPressure: 14, cdRatio: 0.35, opticDiscAppearance: 'Healthy rim', visualField: 'Full' },
  },
  cycloplegicRefraction: false,
  dilatedFundusExamination: true,
  additionalInformation: 'Lives alone.',
  triage: { effectOnDailyLife: 'Glare has stopped her driving at night.', wantsSurgery: true },
  patientNeeds: { accessibility: 'Hard of hearing; prefers letters to telephone calls.' },
};

export const SAMPLE_SUBMISSION = { serviceID: 'example-eye-unit', consent: { givenBy: 'patient' } };
