// The loads that a PMS puts on the service.

import { Agent, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

import autocannon from 'autocannon';
import { nhsNumberFault } from '../dist/clinical/nhs-number.js';
import { SAMPLE_REFERRAL, SAMPLE_SUBMISSION } from '../dist/api/pms/samples.js';
import FULL_REFERRAL from '../test/support/full-referral.json' with { type: 'json' };
import { hiddenIn } from './people.mjs';
import { post, send } from './servers.mjs';

const [CONNECTIONS, JOURNEYS_AT_ONCE] = [32, 8];
export const POLLS_A_SECOND = 200;
// For each connection. They are built beforehand, so that the client takes as little of the machine as it can.
const DIFFERENT_REQUESTS = 300;

export const below = (limit) => Math.floor(Math.random() * limit);
export const oneOf = (list) => list[below(list.length)];

/** From the range of NHS numbers kept for tests. Patients differ so that the indexes are written all over, as in life. */
export function somePatient() {
  let NHSNumber;
  do NHSNumber = String(9990000000 + below(10_000_000));
  while (nhsNumberFault(NHSNumber));
  const dateOfBirth = new Date(Date.UTC(1930, 0, below(25_000))).toISOString().slice(0, 10);
  return { ...FULL_REFERRAL.patient, NHSNumber, dateOfBirth };
}
export const someReferral = () => ({ ...FULL_REFERRAL, patient: somePatient() });

async function flatOut({ url, key = 'any' }, seconds, request) {
  const headers = { 'api-key': key, 'content-type': 'application/json' };
  const lists = Array.from({ length: CONNECTIONS }, () =>
    Array.from({ length: DIFFERENT_REQUESTS }, () => ({ ...request(), headers })),
  );
  const run = autocannon({
    url,
    connections: CONNECTIONS,
    duration: seconds,
    setupClient: (client) => client.setRequests(lists.pop()),
  });
  let [first, last, answers] = [0, 0, 0];
  run.on('response', () => {
    last = performance.now();
    first ||= last;
    answers++;
  });
  const { errors, non2xx } = await run;
  if (errors + non2xx > 0) throw new Error(`${errors + non2xx} requests failed.`);
  return (1000 * answers) / (last - first);
}

/** These two give requests a second. */
export const creates = (server, seconds) =>
  flatOut(server, seconds, () => ({ method: 'POST', path: '/referrals', body: JSON.stringify(someReferral()) }));

export const polls = (server, seconds, ids) =>
  flatOut(server, seconds, () => ({ method: 'GET', path: `/referral/${oneOf(ids)}/status` }));

/** A PMS creates a referral, its optometrist opens the link and sends it, and the hospital reads the Bundle. */
async function journey(server) {
  const { referralID: id, referralURL } = await post(server, '/referrals', {
    ...SAMPLE_REFERRAL,
    patient: somePatient(),
  });
  const opened = await send(server, new URL(referralURL).pathname);
  await opened.text();
  const [path, headers] = [`/complete/${id}`, { cookie: opened.headers.get('set-cookie').split(';')[0] }];
  const hidden = hiddenIn(await (await send(server, path, { headers })).text());
  const body = new URLSearchParams({ ...hidden, serviceID: SAMPLE_SUBMISSION.serviceID, 'consent.givenBy': 'patient' });
  await (await send(server, `${path}/submit`, { method: 'POST', headers, body })).text();
  await (await send({ ...server, key: server.hospitalKey }, `/fhir/R4/Bundle/${id}`)).text();
}

/** Gives whole journeys a second. */
export async function journeys(server, seconds) {
  const started = performance.now();
  let count = 0;
  const oneAfterAnother = async () => {
    for (; performance.now() - started < seconds * 1000; count++) await journey(server);
  };
  await Promise.all(Array.from({ length: JOURNEYS_AT_ONCE }, oneAfterAnother));
  return (1000 * count) / (performance.now() - started);
}

/** Starts each piece of work on time, whether or not the last has finished, and times it from when it was due. */
export async function steadily(perSecond, goesOn, work) {
  const [start, running] = [performance.now(), []];
  for (let n = 0; goesOn(); n++) {
    const due = start + (n * 1000) / perSecond;
    if (due > performance.now()) await sleep(due - performance.now());
    const from = Math.min(due, performance.now());
    running.push(work(n).then(() => performance.now() - from));
  }
  return Promise.all(running);
}

const agent = new Agent({ keepAlive: true });

/** This is lighter than `fetch`, which would take much of the machine at this rate. */
export const poll = ({ url, key }, id) =>
  new Promise((resolve, reject) => {
    get(`${url}/referral/${id}/status`, { agent, headers: { 'api-key': key } }, (response) => {
      const { statusCode: status } = response.on('error', reject).resume();
      response.on(
        'end',
        status === 200 ? resolve : () => reject(Object.assign(new Error('A poll failed.'), { status })),
      );
    }).on('error', reject);
  });

/** Gives the times of the polls that were made while the work ran. */
export async function pollWhile(server, ids, work) {
  let isWorking = true;
  const [times] = await Promise.all([
    steadily(
      POLLS_A_SECOND,
      () => isWorking,
      () => poll(server, oneOf(ids)),
    ),
    work().finally(() => (isWorking = false)),
  ]);
  return times;
}
