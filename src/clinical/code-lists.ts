/** The standard's code lists, each declared once with its label and its FHIR form. */
export type CodeList<Code extends string = string> = Record<Code, { label: string }>;

export const codesOf = <Code extends string>(list: CodeList<Code>): Code[] => Object.keys(list) as Code[];

export const URGENCIES = {
  notUrgent: { label: 'Routine', emergency: false, fhir: 'routine' },
  urgent: { label: 'Urgent', emergency: false, fhir: 'urgent' },
  emergency24Hours: { label: 'Emergency: within 24 hours', emergency: true, fhir: 'asap' },
  emergencyASAP: { label: 'Emergency: as soon as possible', emergency: true, fhir: 'stat' },
} as const;
export type Urgency = keyof typeof URGENCIES;

/** Ranks an urgency, where higher is more urgent. The rank is stored, so the order of `URGENCIES` must not change. */
export const urgencyRank = (urgency: Urgency): number => codesOf(URGENCIES).indexOf(urgency);

export const isEmergency = (urgency: Urgency | null): boolean => urgency !== null && URGENCIES[urgency].emergency;

export const GENDERS = {
  female: { label: 'Female', fhir: 'female' },
  male: { label: 'Male', fhir: 'male' },
  indeterminate: { label: 'Indeterminate', fhir: 'other' },
} as const;
export type Gender = keyof typeof GENDERS;

export const GP_ACTIONS = {
  informationOnly: { label: 'For information only' },
  adviseReferralToEyeDept: { label: 'Referral to the eye department advised' },
  patientSentToCasualty: { label: 'Patient sent to casualty' },
  patientAskedToTelephoneOrVisitGP: { label: 'Patient asked to telephone or visit the GP' },
} as const;
export type GpAction = keyof typeof GP_ACTIONS;

/** Whether the GP has something to do, and so must get the letter somehow. */
export const asksOfGp = (action: GpAction | null): boolean =>
  action === 'adviseReferralToEyeDept' || action === 'patientAskedToTelephoneOrVisitGP';

export const REGISTRANT_TYPES = {
  GOCRegistrant: { label: 'GOC number', fhir: 'https://fhir.hl7.org.uk/Id/goc-number' },
  GMCRegistrant: { label: 'GMC number', fhir: 'https://fhir.hl7.org.uk/Id/gmc-number' },
} as const;
export type RegistrantType = keyof typeof REGISTRANT_TYPES;

export const ADULT_CLINICS = {
  cataract: { label: 'Cataract' },
  cornea: { label: 'Cornea' },
  diabeticMedicalRetina: { label: 'Diabetic medical retina' },
  externalEyeDisease: { label: 'External eye disease' },
  glaucoma: { label: 'Glaucoma' },
  laserYAG: { label: 'Laser (YAG capsulotomy)' },
  lowVision: { label: 'Low vision' },
  oculoplasticsOrbitsLacrimal: { label: 'Oculoplastics, orbits and lacrimal' },
  otherMedicalRetina: { label: 'Other medical retina' },
  squintOcularMotility: { label: 'Squint and ocular motility' },
  // The standard misspells vitreoretinal, and the API keeps its spelling.
  vitreolineal: { label: 'Vitreoretinal' },
  notOtherwiseSpecified: { label: 'Not otherwise specified' },
} as const;
export type AdultClinic = keyof typeof ADULT_CLINICS;

export const CLINIC_SPELLINGS = { vitreoretinal: 'vitreolineal' } as const;

export const CHILD_CLINICS = {
  strabismus: { label: 'Strabismus (child)' },
  amblyopia: { label: 'Amblyopia (child)' },
  paediatricNonStrabismus: { label: 'Paediatric, not strabismus (child)' },
  orthopticOnly: { label: 'Orthoptic only (child)' },
} as const;
export type ChildClinic = keyof typeof CHILD_CLINICS;

export const CLINICS = { ...ADULT_CLINICS, ...CHILD_CLINICS };
export type Clinic = keyof typeof CLINICS;

export const isChildClinic = (clinic: string): boolean => Object.hasOwn(CHILD_CLINICS, clinic);

export const RETINA_CLINICS: Clinic[] = ['diabeticMedicalRetina', 'otherMedicalRetina', 'vitreolineal'];

/** Who consented to the referral. This list is our own, because the standard has no field for consent. */
export const CONSENT_GIVERS = {
  patient: { label: 'The patient consented' },
  guardian: { label: 'A parent or guardian consented' },
  bestInterests: { label: 'Referred in the patient’s best interests' },
} as const;
export type ConsentGiver = keyof typeof CONSENT_GIVERS;

/** Which eye an attachment shows. This list is our own addition to the standard. */
export const ATTACHMENT_EYES = {
  right: { label: 'Right eye' },
  left: { label: 'Left eye' },
  both: { label: 'Both eyes' },
  neither: { label: 'Not of an eye' },
} as const;
export type AttachmentEye = keyof typeof ATTACHMENT_EYES;

export const urgencyOfRank = (rank: number): Urgency => codesOf(URGENCIES)[rank] ?? 'notUrgent';

/** Why a service rejects a referral. This list is our own, and follows the reasons that e-RS offers. */
export const REJECTION_REASONS = {
  wrongService: { label: 'Wrong service' },
  prerequisites: { label: 'Prerequisites not met' },
  informationNeeded: { label: 'Not enough information' },
  noAppointmentNeeded: { label: 'No appointment needed' },
  other: { label: 'Another reason' },
} as const;
export type RejectionReason = keyof typeof REJECTION_REASONS;

/** The patient's part in choosing the service that a referral is forwarded to. This list is our own. */
export const PATIENT_CHOICES = {
  chosen: { label: 'The patient chose this service' },
  noPreference: { label: 'The patient was offered a choice, and had no preference' },
  notOffered: { label: 'No choice was offered' },
} as const;
export type PatientChoice = keyof typeof PATIENT_CHOICES;

/** Returns the text as a code of the list, or null if it is not one. */
export const codeIn = <Code extends string>(list: CodeList<Code>, text: string | undefined): Code | null =>
  codesOf(list).find((code) => code === text) ?? null;
