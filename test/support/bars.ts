import { generateKeyPairSync, randomUUID, verify } from 'node:crypto';
import { answer, type Behaviour, reset } from './receiver';

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
export const PRIVATE_KEY = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();

const DEFINITION = 'https://fhir.nhs.uk/MessageDefinition/bars-message-servicerequest-request-referral';
const bundleOf = (...resources: object[]) => ({
  resourceType: 'Bundle',
  entry: resources.map((resource) => ({ resource })),
});

/** Answers as a BaRS receiver does, echoing the caller's IDs. */
const echoing =
  (status: number, body: object): Behaviour =>
  (response, request) => {
    const { 'x-request-id': requestId, 'x-correlation-id': correlationId } = request.headers;
    return answer(status, body, { 'X-Request-Id': requestId, 'X-Correlation-Id': correlationId })(response, request);
  };

export const outcome = (code: string, issue = 'exception') => ({
  resourceType: 'OperationOutcome',
  issue: [{ code: issue, details: { coding: [{ code }] } }],
});
export const refusing = (status: number, code: string, issue?: string) => echoing(status, outcome(code, issue));

/** A receiver and its token server, which check what NHS England's do and remember what they are sent. */
export function fakeBars() {
  const [usedJtis, seen] = [new Set<string>(), new Set<string>()];
  const bars = {
    tokenSeconds: 599,
    /** They stay good until they are cleared, so that a slow machine changes no count of them. */
    tokens: new Set<string>(),
    held: new Map<string, Record<string, unknown>>(),
    definition: DEFINITION,
    /** What to do with the next messages, in place of taking them. */
    faults: [] as Behaviour[],
    /** Takes a message, and loses the answer. */
    forgetfully: ((response, request) =>
      take({ writeHead: () => ({ end: () => reset(response, request) }) } as never, request)) as Behaviour,
    behave: ((response, request) => (request.url === '/token' ? grant : serve)(response, request)) as Behaviour,
  };

  const grant: Behaviour = (response, request) => {
    const form = new URLSearchParams(request.body);
    const [head, payload, signature] = form.get('client_assertion').split('.');
    const [{ alg, typ, kid }, { iss, sub, aud, jti, exp }] = [head, payload].map((part) =>
      JSON.parse(Buffer.from(part, 'base64url').toString()),
    );
    const isRight =
      `${form.get('grant_type')} ${form.get('client_assertion_type')}` ===
        'client_credentials urn:ietf:params:oauth:client-assertion-type:jwt-bearer' &&
      [alg, typ, kid, iss, sub, aud].join() ===
        `RS512,JWT,test-1,our-app,our-app,http${request.isSecure ? 's' : ''}://${request.headers.host}/token` &&
      Number.isInteger(exp) &&
      exp > Date.now() / 1000 &&
      exp <= Date.now() / 1000 + 300 &&
      !usedJtis.has(jti) &&
      verify('sha512', Buffer.from(`${head}.${payload}`), publicKey, Buffer.from(signature, 'base64url'));
    if (!isRight) return answer(400)(response, request);
    usedJtis.add(jti);
    const token = randomUUID();
    bars.tokens.add(`Bearer ${token}`);
    return answer(200, { access_token: token, token_type: 'Bearer', expires_in: String(bars.tokenSeconds) })(
      response,
      request,
    );
  };

  const take: Behaviour = (response, request) => {
    const requestId = String(request.headers['x-request-id']);
    if (seen.has(requestId)) return refusing(409, 'REC_CONFLICT', 'duplicate')(response, request);
    seen.add(requestId);
    const { resource } = JSON.parse(request.body).entry[1];
    const stored = { ...resource, id: resource.id ?? randomUUID() };
    bars.held.set(stored.id, stored);
    return echoing(200, bundleOf(stored))(response, request);
  };

  const serve: Behaviour = (response, request) => {
    if (!bars.tokens.has(request.headers.authorization)) return refusing(403, 'SEND_FORBIDDEN')(response, request);
    const [, name, id] = request.url.split('?')[0].split('/');
    if (name === '$process-message') return (bars.faults.shift() ?? take)(response, request);
    const bodies = {
      metadata: { resourceType: 'CapabilityStatement' },
      MessageDefinition: bundleOf({ resourceType: 'MessageDefinition', url: bars.definition }),
      ServiceRequest: id ? bars.held.get(id) : bundleOf(...bars.held.values()),
    };
    return (bodies[name] ? echoing(200, bodies[name]) : refusing(404, 'REC_NOT_FOUND'))(response, request);
  };

  return bars;
}
