/** Lists the top-level elements that FHIR marks as mandatory, modifier or summary, for each type that we serve. */

export interface Elements {
  /** The mandatory and modifier elements, which are never left out. */
  always: string[];
  /** The other elements that `_summary=true` returns. */
  summary: string[];
}

export interface SubsetRules {
  /** The code system of the SUBSETTED tag. */
  tagSystem: string;
  types: Record<string, Elements | undefined>;
}

const elements = (always: string, summary: string): Elements => ({
  always: always.match(/\w+/g) ?? [],
  summary: summary.match(/\w+/g) ?? [],
});

const IN_BOTH = {
  Patient: elements('active deceased link', 'identifier name telecom gender birthDate address managingOrganization'),
  Practitioner: elements('', 'identifier active name telecom address gender birthDate'),
  Organization: elements('active', 'identifier type name partOf'),
  Binary: elements('contentType', 'securityContext'),
  Bundle: elements('type', 'identifier timestamp total link entry signature'),
};

export const R4_SUBSETS: SubsetRules = {
  tagSystem: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue',
  types: {
    ...IN_BOTH,
    ServiceRequest: elements(
      'status intent subject doNotPerform',
      `identifier instantiatesCanonical instantiatesUri basedOn replaces requisition category priority code orderDetail
       quantity encounter occurrence asNeeded authoredOn requester performerType performer locationCode
       locationReference reasonCode reasonReference specimen bodySite patientInstruction`,
    ),
    Task: elements(
      'status intent',
      `instantiatesCanonical instantiatesUri basedOn groupIdentifier partOf statusReason businessStatus code description
       focus for encounter executionPeriod lastModified requester owner location`,
    ),
    RelatedPerson: elements('patient active', 'identifier relationship name telecom gender birthDate address'),
    PractitionerRole: elements(
      '',
      'identifier active period practitioner organization code specialty location telecom',
    ),
    HealthcareService: elements('active', 'identifier providedBy category type specialty location name comment photo'),
    Encounter: elements(
      'status class',
      'identifier type serviceType subject episodeOfCare participant appointment reasonCode reasonReference diagnosis',
    ),
    // FHIR would leave out `bodySite` and `dataAbsentReason`, but a result needs its eye, and "no view" is a result.
    Observation: elements(
      'status code bodySite',
      `identifier basedOn partOf subject focus encounter effective issued performer value dataAbsentReason hasMember
       derivedFrom component`,
    ),
    Consent: elements(
      'status scope category',
      'identifier patient dateTime performer organization source policyRule verification provision',
    ),
    Provenance: elements('target recorded agent', ''),
    Appointment: elements(
      'status participant',
      'identifier cancelationReason serviceCategory serviceType specialty appointmentType reasonCode start end',
    ),
    DocumentReference: elements(
      'status content',
      'masterIdentifier identifier docStatus type category subject date author relatesTo description securityLabel context',
    ),
  },
};

export const STU3_SUBSETS: SubsetRules = {
  tagSystem: 'http://hl7.org/fhir/v3/ObservationValue',
  types: {
    ...IN_BOTH,
    // FHIR would leave out `note`, but GP Connect has nowhere else for an emergency or a withdrawal.
    ReferralRequest: elements(
      'status intent subject',
      `identifier definition basedOn replaces groupIdentifier type priority serviceRequested context occurrence
       authoredOn requester recipient reasonCode reasonReference note`,
    ),
    DocumentReference: elements(
      'status type indexed content relatesTo',
      `masterIdentifier identifier docStatus class subject created author authenticator custodian description
       securityLabel context`,
    ),
  },
};
