import type { Response, Test } from 'supertest';
import { hashToken } from '../../src/access/tokens';
import { TO_EYE_UNIT, useEers } from '../support/eers';
import { appointmentFor, replyTo } from '../support/fhir';
import { FILES } from '../support/files';
import { everyRow } from '../support/journey';
import { FULL_REFERRAL } from '../support/referrals';
import { askRouter } from '../support/routes';
import {
  type Caller,
  CALLERS,
  METRICS_TOKEN,
  referralIn,
  sharedSecrets,
  type State,
  type Subject,
} from '../support/routes-callers';

const eers = useEers({ EERS_METRICS_TOKEN: METRICS_TOKEN });

/** Who is let in, and the status that each other caller gets. */
interface Access {
  admits: readonly Caller[];
  refusals: { others?: number } & Partial<Record<Caller, number>>;
}

const EVERYONE: Access = { admits: CALLERS, refusals: {} };
const SCRAPER: Access = { admits: ['metrics scraper'], refusals: { others: 404 } };
const ANY_PMS_OF_THE_PRACTICE: Access = { admits: ['owning PMS', 'another PMS'], refusals: { others: 401 } };
const OWNING_PMS: Access = {
  admits: ['owning PMS'],
  refusals: { 'another PMS': 404, 'PMS of other practices': 404, others: 401 },
};
const PROVIDER: Access = {
  admits: ['provider'],
  refusals: { ...OWNING_PMS.refusals, 'owning PMS': 404, 'another provider': 404 },
};
// Another provider may search, and finds nothing.
const PROVIDER_SEARCHING: Access = { ...PROVIDER, refusals: { ...PROVIDER.refusals, 'another provider': 200 } };
// The body names the referral, so it is the body that is refused.
const PROVIDER_CREATING: Access = { ...PROVIDER, refusals: { ...PROVIDER.refusals, 'another provider': 422 } };
const NO_ONE: Access = { admits: [], refusals: { ...PROVIDER.refusals, provider: 405, 'another provider': 405 } };
// An old link is shown the identity check, and is given no cookie.
const FRESH_LINK: Access = { admits: ['fresh link'], refusals: { 'old link': 200, 'locked link': 403, others: 404 } };
const USABLE_LINK: Access = { admits: ['fresh link', 'old link'], refusals: { 'locked link': 403, others: 404 } };
const SESSION: Access = { admits: ['session'], refusals: { others: 404 } };
const RECENT_SESSION: Access = { admits: ['session', 'ended session'], refusals: { others: 404 } };

type Body = (request: Test, subject: Subject) => Test;

const json =
  (body: object): Body =>
  (request) =>
    request.send(body);
const form =
  (answers = {}): Body =>
  (request, { hidden }) =>
    request.type('form').send({ ...hidden, ...answers });
const upload: Body = (request, { hidden }) =>
  request.field({ ...hidden, eye: 'left', description: 'Fields' }).attach('file', FILES['application/pdf'], 'a.pdf');
const resource =
  (of: (subject: Subject) => object): Body =>
  (request, subject) =>
    request
      .set('If-Match', 'W/"1"')
      .type('application/fhir+json')
      .send(JSON.stringify(of(subject)));

const IDENTITY = { registrantNumber: '01-00001', dateOfBirth: { day: 1, month: 12, year: 1948 } };
const SENDING = { serviceID: 'eye-unit', 'consent.givenBy': 'patient' };
const REASON = { reason: 'The patient has moved away' };
const acceptance = ({ id }: Subject) => ({
  resourceType: 'Task',
  id: `${id}-task`,
  status: 'accepted',
  intent: 'order',
});

interface Details {
  /** The referral's state. By default it has been submitted, booked and replied to. */
  given?: State;
  send?: Body;
  /** What a caller who is let in gets: a status (200 by default), words in the body, and a new entry in the audit trail. */
  status?: number;
  shows?: string;
  audits?: string;
}

/** In a path, `:id`, `:attachment`, `:appointment` and `:reply` are the referral's, and `:token` is the caller's secret. */
type Row = [request: string, access: Access, details: Details];

const PATIENT = { shows: 'Fictional', audits: 'viewed' };
const PDF = { shows: '%PDF', audits: 'downloaded' };
const PNG = { shows: 'PNG', audits: 'downloaded' };
const VIDEO: Details = { given: 'with a video', shows: 'ftyp', audits: 'downloaded' };
const viewOf = (type: string) => ({ shows: `"resourceType":"${type}"`, audits: 'viewed' });
const matchOf = (type: string) => ({ shows: `"resource":{"resourceType":"${type}"` });

// A new route needs a row here. The rows are laid out by hand, so that they read as a table.
// prettier-ignore
const TABLE: Row[] = [
  ['GET /', EVERYONE, { shows: '<h1' }],
  ['GET /signed-out', EVERYONE, { shows: 'You have been signed out' }],
  ['GET /assets/eers.css', EVERYONE, { shows: 'color' }],
  ['GET /assets/idle.js', EVERYONE, { shows: 'addEventListener' }],
  ['GET /assets/viewer.js', EVERYONE, { shows: 'addEventListener' }],
  ['GET /assets/upload.js', EVERYONE, { shows: 'addEventListener' }],
  ['GET /health/live', EVERYONE, { shows: 'live' }],
  ['GET /health/ready', EVERYONE, { shows: 'ready' }],
  ['GET /docs', EVERYONE, { shows: 'swagger-ui' }],
  ['GET /docs/index.html', EVERYONE, { shows: 'swagger-ui' }],
  ['GET /docs/index.css', EVERYONE, { shows: 'margin' }],
  ['GET /docs/swagger-ui-init.js', EVERYONE, { shows: 'SwaggerUIBundle' }],
  ['GET /docs/docs/swagger-ui-init.js', EVERYONE, { shows: 'SwaggerUIBundle' }],
  // Swagger adds this route only to hide a file.
  ['GET /docs/LICENSE', { admits: [], refusals: { others: 404 } }, {}],
  ['GET /openapi.json', EVERYONE, { shows: '"openapi"' }],
  ['GET /openapi.yaml', EVERYONE, { shows: 'openapi:' }],
  ['GET /fhir/R4/metadata', EVERYONE, { shows: 'CapabilityStatement' }],
  ['GET /fhir/R4/CodeSystem/consent', EVERYONE, { shows: '"concept"' }],
  ['GET /fhir/STU3/metadata', EVERYONE, { shows: 'CapabilityStatement' }],
  ['GET /metrics', SCRAPER, { shows: '# TYPE' }],

  ['POST /referrals', ANY_PMS_OF_THE_PRACTICE, { send: json(FULL_REFERRAL), status: 201, shows: 'referralURL' }],
  ['GET /referral/:id', OWNING_PMS, PATIENT],
  ['GET /referral/:id/status', OWNING_PMS, { shows: 'submitted' }],
  ['GET /referral/:id/services', OWNING_PMS, { given: 'draft', shows: 'Example Eye Unit' }],
  ['GET /referral/:id/replies/:reply', OWNING_PMS, PDF],
  ['GET /referral/:id/attachments', OWNING_PMS, { shows: 'Macular OCT', audits: 'viewed' }],
  ['GET /referral/:id/attachments/:attachment', OWNING_PMS, PNG],
  ['GET /referral/:id/attachments/:attachment/preview', OWNING_PMS, PNG],
  ['GET /referral/:id/attachments/:attachment/pdf', OWNING_PMS, { given: 'with a DICOM report', ...PDF }],
  ['POST /referral/:id/attachments', OWNING_PMS, { given: 'draft', send: upload, status: 201, audits: 'attached' }],
  ['DELETE /referral/:id/attachments/:attachment', OWNING_PMS, { given: 'draft', status: 204, audits: 'detached' }],
  ['POST /referral/:id/link', OWNING_PMS, { given: 'draft', status: 201, shows: '/open/', audits: 'link issued' }],
  ['POST /referral/:id/submit', OWNING_PMS, { given: 'draft', send: json(TO_EYE_UNIT), audits: 'submitted' }],

  ['GET /fhir/R4/Bundle/:id', PROVIDER, PATIENT],
  ['GET /fhir/R4/Patient/:id-patient', PROVIDER, PATIENT],
  ['GET /fhir/R4/ServiceRequest/:id', PROVIDER, viewOf('ServiceRequest')],
  ['GET /fhir/R4/Task/:id-task', PROVIDER, viewOf('Task')],
  ['GET /fhir/R4/Task/:id-task/_history', PROVIDER, viewOf('Task')],
  ['GET /fhir/R4/Task/:id-task/_history/1', PROVIDER, viewOf('Task')],
  ['GET /fhir/R4/Appointment/:appointment/_history/1', PROVIDER, viewOf('Appointment')],
  ['GET /fhir/R4/DocumentReference/:reply', PROVIDER, viewOf('DocumentReference')],
  ['GET /fhir/R4/Binary/:id-letter', PROVIDER, PDF],
  ['GET /fhir/R4/Binary/:reply', PROVIDER, PDF],
  ['GET /fhir/R4/HealthcareService/eye-unit', PROVIDER, { shows: 'Example Eye Unit' }],
  ['GET /fhir/R4/Organization/ZZHOSP', PROVIDER, { shows: 'ZZHOSP' }],
  ['GET /fhir/R4/ServiceRequest?_id=:id', PROVIDER_SEARCHING, matchOf('ServiceRequest')],
  ['GET /fhir/R4/Patient?_id=:id-patient', PROVIDER_SEARCHING, matchOf('Patient')],
  ['GET /fhir/R4/Task?_id=:id-task', PROVIDER_SEARCHING, matchOf('Task')],
  ['GET /fhir/R4/Observation?patient=:id-patient', PROVIDER_SEARCHING, matchOf('Observation')],
  ['GET /fhir/R4/Appointment?_id=:appointment', PROVIDER_SEARCHING, matchOf('Appointment')],
  ['GET /fhir/R4/DocumentReference?_id=:reply', PROVIDER_SEARCHING, matchOf('DocumentReference')],
  ['GET /fhir/R4/HealthcareService?_id=eye-unit', PROVIDER_SEARCHING, matchOf('HealthcareService')],
  ['POST /fhir/R4/Patient/_search?_id=:id-patient', PROVIDER_SEARCHING, matchOf('Patient')],
  ['POST /fhir/R4/Appointment', PROVIDER_CREATING,
    { given: 'submitted', send: resource(({ id }) => appointmentFor(id)), status: 201, audits: 'replied' }],
  ['POST /fhir/R4/DocumentReference', PROVIDER_CREATING,
    { given: 'submitted', send: resource(({ id }) => replyTo(id)), status: 201, audits: 'replied' }],
  ['PUT /fhir/R4/Task/:id-task', PROVIDER, { given: 'submitted', send: resource(acceptance), audits: 'replied' }],
  ['PUT /fhir/R4/Appointment/:appointment', PROVIDER,
    { send: resource(({ appointment }) => ({ ...appointment, status: 'cancelled' })), audits: 'replied' }],
  ['PUT /fhir/R4/DocumentReference/:reply', PROVIDER,
    { send: resource(({ reply }) => ({ ...reply, status: 'entered-in-error' })), audits: 'replied' }],
  // This row and its twin for STU3 try the routes that take whatever no other does.
  ['DELETE /fhir/R4/ServiceRequest/:id', NO_ONE, {}],
  ['GET /fhir/STU3/Bundle/:id', PROVIDER, PATIENT],
  ['GET /fhir/STU3/ReferralRequest/:id', PROVIDER, viewOf('ReferralRequest')],
  ['GET /fhir/STU3/Binary/:id-letter', PROVIDER, PDF],
  ['GET /fhir/STU3/Organization/ZZHOSP', PROVIDER, { shows: 'ZZHOSP' }],
  ['GET /fhir/STU3/Patient?identifier=9990000026', PROVIDER_SEARCHING, matchOf('Patient')],
  ['DELETE /fhir/STU3/ReferralRequest/:id', NO_ONE, {}],
  ['GET /ers/packs/:id', PROVIDER, { given: 'sent through e-RS', shows: 'README.txt', audits: 'downloaded' }],

  ['GET /open/:token', FRESH_LINK, { shows: 'url=/complete/', audits: 'opened' }],
  ['POST /open/:token', USABLE_LINK, { given: 'draft', send: form(IDENTITY), status: 303, audits: 'opened' }],
  ['GET /complete/:id', SESSION, { given: 'draft', ...PATIENT }],
  ['GET /complete/:id/change/patient', SESSION, { given: 'draft', ...PATIENT }],
  ['GET /complete/:id/attachments', SESSION, { given: 'draft', ...PATIENT }],
  ['GET /complete/:id/close', SESSION, { given: 'draft', ...PATIENT }],
  ['GET /complete/:id/withdraw', SESSION, PATIENT],
  ['GET /complete/:id/letter.pdf', SESSION, PDF],
  ['GET /complete/:id/attachments/:attachment', SESSION, PNG],
  ['GET /complete/:id/attachments/:attachment/preview', SESSION, PNG],
  ['GET /complete/:id/attachments/:attachment/pdf', SESSION, { given: 'with a DICOM report', ...PDF }],
  ['GET /complete/:id/attachments/:attachment/video', SESSION, VIDEO],
  ['GET /complete/:id/images', SESSION, PATIENT],
  ['GET /complete/:id/replies/:reply', SESSION, PDF],
  ['POST /complete/:id/change/gp', SESSION,
    { given: 'draft', send: form({ 'GP.practice.name': 'Renamed' }), status: 303, audits: 'changed' }],
  ['POST /complete/:id/attachments', SESSION, { given: 'draft', send: upload, status: 303, audits: 'attached' }],
  ['POST /complete/:id/attachments/:attachment/label', SESSION,
    { given: 'draft', send: form({ eye: 'left', description: 'Disc' }), status: 303, audits: 'relabelled' }],
  ['POST /complete/:id/attachments/:attachment/remove', SESSION,
    { given: 'draft', send: form(), status: 303, audits: 'detached' }],
  ['POST /complete/:id/submit', SESSION, { given: 'draft', send: form(SENDING), status: 303, audits: 'submitted' }],
  ['POST /complete/:id/print', SESSION, { given: 'draft', send: form(SENDING), status: 303, audits: 'printed' }],
  ['POST /complete/:id/close', SESSION, { given: 'draft', send: form(REASON), status: 303, audits: 'closed' }],
  ['POST /complete/:id/withdraw', SESSION, { given: 'submitted', send: form(REASON), status: 303, audits: 'withdrawn' }],
  ['POST /complete/:id/elsewhere', SESSION, { given: 'rejected', send: form(), status: 303, audits: 'copied' }],
  ['POST /complete/:id/stay?page=/close', SESSION,
    { given: 'draft', send: form(REASON), status: 303, audits: 'typing kept' }],
  ['POST /complete/:id/keep?page=/close', RECENT_SESSION,
    { given: 'draft', send: form(REASON), status: 204, audits: 'typing kept' }],
];

const PATIENT_DATA = /Fictional|Siân|1948-12-01|December 1948|999 ?000 ?0026|Madeup|Misty|Macular|%PDF|"entry"/;

let shared: Awaited<ReturnType<typeof sharedSecrets>>;
beforeAll(async () => {
  shared = await sharedSecrets(eers);
});

// Making a referral is the slow part, so the rows that change nothing share one in each state.
const readOnly = new Map<State, Subject>();
async function subjectFor(request: string, { given = 'answered', audits }: Details) {
  if (audits && !request.startsWith('GET')) return referralIn(eers, given);
  if (!readOnly.has(given)) readOnly.set(given, await referralIn(eers, given));
  return readOnly.get(given);
}

/** Every caller sends the same valid request, and offers its secret in each place where any route looks for one. */
async function attempt(caller: Caller, request: string, { send }: Details, subject: Subject) {
  const { id, attachmentID: attachment, appointment, reply, secrets } = subject;
  const secret = ({ ...shared, ...secrets } satisfies Record<Caller, string | null>)[caller];
  const values = { id, attachment, appointment: appointment?.id, reply: reply?.id, token: secret ?? id };
  const [method, path] = request.replace(/:(\w+)/g, (_match, name) => values[name]).split(' ');
  const sending: Test = eers.http[method.toLowerCase()](path).responseType('blob');
  if (secret) sending.set({ 'api-key': secret, Authorization: `Bearer ${secret}`, Cookie: `eers_session=${secret}` });
  const { status, headers, body }: Response = await (send ? send(sending, subject) : sending);
  return { status, cookie: headers['set-cookie'], text: String(body) };
}

const trailOf = ({ id }: Subject): Promise<{ action: string; credential: string }[]> =>
  eers.database.read.query(`SELECT action, credential FROM audit_entries WHERE trail_id = '${id}' ORDER BY number`);

/**
 * All that a refusal must leave alone. An ended session's form is refused but its typing is kept, and a search is
 * audited even if it finds nothing. So of the audit and the typing, only this referral's trail is compared.
 */
async function stored(subject: Subject) {
  const tables = Object.entries(await everyRow(eers.database)).filter(([name]) => !/^audit_|^unsaved_forms/.test(name));
  const ended = `session ${hashToken(subject.secrets['ended session']).slice(0, 12)}`;
  const trail = (await trailOf(subject)).filter(
    (entry) => entry.action !== 'typing kept' || entry.credential !== ended,
  );
  return { ...Object.fromEntries(tables), trail };
}

test('every route has a row, and every row has a route', async () => {
  const { routes, takenBy } = await askRouter(TABLE.map(([request]) => request));
  const tried = [...takenBy.values()];
  expect({
    routesWithoutRow: routes.filter((route) => !tried.includes(route)),
    rowsWithoutRoute: [...takenBy.keys()].filter((request) => !routes.includes(takenBy.get(request))),
  }).toEqual({ routesWithoutRow: [], rowsWithoutRoute: [] });
});

test.each(TABLE)('%s lets in only those that its row names', async (request, access, details) => {
  const [{ admits, refusals }, { status = 200, shows = '', audits }] = [access, details];
  const subject = await subjectFor(request, details);
  const answerTo = async (caller: Caller) => ({ caller, ...(await attempt(caller, request, details, subject)) });

  const refused = CALLERS.filter((caller) => !admits.includes(caller));
  const before = await stored(subject);
  for (const { caller, text, ...answer } of await Promise.all(refused.map(answerTo))) {
    // A search's own link repeats what the caller asked for.
    const leaked = PATIENT_DATA.exec(text.replace(/"link":\[.*?\]/, ''))?.[0];
    expect({ caller, ...answer, leaked }).toEqual({ caller, status: refusals[caller] ?? refusals.others });
  }
  expect(await stored(subject)).toEqual(before);

  for (const caller of admits) {
    const earlier = audits ? (await trailOf(subject)).length : 0;
    expect(await answerTo(caller)).toMatchObject({ caller, status, text: expect.stringContaining(shows) });
    if (audits) expect((await trailOf(subject)).slice(earlier).map(({ action }) => action)).toContain(audits);
  }
});
