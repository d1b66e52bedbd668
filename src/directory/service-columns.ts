import { type Clinic, CLINIC_SPELLINGS, CLINICS, URGENCIES, type Urgency } from '../clinical/code-lists';
import { withoutInvisibles } from '../clinical/identifiers';
import { parseWaitLimits, WAIT_LIMITS_FORM, type WaitLimits } from '../clinical/time-limits';
import type { Reader } from '../platform/parsing/reader';
import type { Columns } from '../platform/parsing/table';
import { code, matching, oneLine, readScalar, tidied, yesOrNo } from '../platform/parsing/text';
import { baseUrl } from '../platform/parsing/urls';
import { isActive, odsCode } from './readers';
import { PUSH_FORMS, type PushForm, type Service, SERVICE_ID, SERVICE_ID_FORM } from './service.entity';

type Settable = Omit<Service, 'createdAt' | 'updatedAt' | 'credentialsOrigin' | 'clientCertificateOrigin'>;

/** An operator's change to a service. A field that is left out keeps its value, and null clears it. */
export type ServiceChange = { [Name in keyof Settable]?: Settable[Name] | null };
export type ServiceEntry = Omit<ServiceChange, 'credentials' | 'clientCertificate' | 'bars'> &
  Pick<Service, 'id' | 'name' | 'odsCode'>;

/** Reads several codes from one cell. "all" is read as an empty cell, which means no restriction. */
const codes = <Code>(item: Reader<Code>): Reader<Code[]> => ({
  schema: { type: 'array', items: item.schema },
  read(sent, context) {
    const written = readScalar(sent, context, 'a list');
    if (written === null || /^all$/i.test(written)) return null;
    return [...new Set(written.split(/[\s,;|]+/).flatMap((each) => item.read(each, context) ?? []))];
  },
});

const wholeNumber = (unit: 'year' | 'week', max: number): Reader<number> => ({
  schema: { type: 'integer' },
  read(sent, context) {
    const expected = `a whole number of ${unit}s, from 0 to ${max}`;
    const written = readScalar(sent, context, expected);
    if (written === null) return null;
    const [, digits, word = unit] = /^(\d+)(?:[.,]0{1,2})?\s*(?:(year|week)s?)?$/.exec(written.toLowerCase()) ?? [];
    return word === unit && Number(digits) <= max ? Number(digits) : context.refuse(`Must be ${expected}.`);
  },
});

// A telephone number that a spreadsheet stored as a number has lost its leading zero, and would not connect. Short
// numbers, such as 111, never had a zero.
const telephone = matching(
  oneLine(100),
  /^\(?(0|\+\d|(1\d\d|999)\b(?!([\s()-]*\d){6}))(?!.*\dE\+\d)/i,
  'a telephone number that starts with 0 or +. In a spreadsheet, format the column as text',
);

const waitLimits: Reader<WaitLimits> = {
  schema: { type: 'string' },
  read(sent, context) {
    const written = oneLine(500).read(sent, context);
    return written === null ? null : (parseWaitLimits(written) ?? context.refuse(`Must be ${WAIT_LIMITS_FORM}.`));
  },
};

/** How each field of a service is read, from a CSV column or from a flag. */
export const SERVICE_COLUMNS: Columns<ServiceEntry> = {
  id: {
    headings: ['id', 'service id'],
    reader: matching(tidied(withoutInvisibles), SERVICE_ID, SERVICE_ID_FORM),
    required: true,
  },
  name: { headings: ['name', 'service name'], reader: oneLine(200), required: true },
  odsCode: { headings: ['ods', 'ods code'], reader: odsCode, required: true },
  clinics: {
    headings: ['clinics', 'clinic', 'clinic types', 'clinic type'],
    reader: codes(code<Clinic>(CLINICS, CLINIC_SPELLINGS)),
  },
  urgencies: {
    headings: ['urgencies', 'urgency', 'urgencies taken'],
    reader: codes(code<Urgency>(URGENCIES, { routine: 'notUrgent' })),
  },
  minAge: { headings: ['min age', 'minimum age'], reader: wholeNumber('year', 150) },
  maxAge: { headings: ['max age', 'maximum age'], reader: wholeNumber('year', 150) },
  address: { headings: ['address'], reader: oneLine(300, ', ') },
  telephone: { headings: ['telephone', 'phone'], reader: telephone },
  emergencyTelephone: { headings: ['emergency telephone', 'emergency phone'], reader: telephone },
  waitWeeks: {
    headings: ['wait weeks', 'wait', 'indicative wait', 'indicative wait weeks'],
    reader: wholeNumber('week', 520),
  },
  endpoint: { headings: ['endpoint'], reader: baseUrl },
  pushForm: { headings: ['push form'], reader: code<PushForm>(PUSH_FORMS) },
  viaErs: { headings: ['ers', 'via ers'], reader: yesOrNo },
  waitLimits: { headings: ['wait limits'], reader: waitLimits },
  neverReplies: { headings: ['never replies'], reader: yesOrNo },
  active: { headings: ['active', 'status'], reader: isActive },
};
