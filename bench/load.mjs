// The three loads.
import { exec } from 'node:child_process';
import { Agent, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import autocannon from 'autocannon';
import { nhsNumberFault } from '../dist/clinical/nhs-number.js';
import { SAMPLE_SUBMISSION } from '../dist/api/pms/samples.js';
import FULL_REFERRAL from '../test/support/full-referral.json' with { type: 'json' };
import { percentile, post } from './servers.mjs';

const CONNECTIONS = 32;
// For each connection. They are built beforehand, so that the client takes as little of the machine as it can.
const DIFFERENT_REQUESTS = 300;

const below = (limit) => Math.floor(Math.random() * limit);
const oneOf = (list) => list[below(list.length)];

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

/** Starts each piece of work on time, whether or not the last has finished, and times it from when it was due. */
async function steadily(perSecond, seconds, work) {
  const [start, running] = [performance.now(), []];
  for (let n = 0; n < perSecond * seconds; n++) {
    const due = start + (n * 1000) / perSecond;
    if (due > performance.now()) await sleep(due - performance.now());
    const from = Math.min(due, performance.now());
    running.push(work().then(() => performance.now() - from));
  }
  return Promise.all(running);
}

/** One a second, from one shell: starting a process stalls this one, and the stall would be counted against the server. */
async function residentMegabytes({ pid }, seconds) {
  const { stdout } = await promisify(exec)(`for _ in $(seq ${seconds}); do sleep 1; ps -o rss= -p ${pid}; done`);
  return stdout.match(/\d+/g).map((kilobytes) => kilobytes / 1024);
}

/** 200 status polls a second, while 10 referrals a second are created and submitted. */
export async function busyDay(server, seconds, ids) {
  const options = { agent: new Agent({ keepAlive: true }), headers: { 'api-key': server.key } };
  const poll = () =>
    new Promise((resolve, reject) => {
      get(`${server.url}/referral/${oneOf(ids)}/status`, options, (response) =>
        response.resume().on('end', response.statusCode === 200 ? resolve : () => reject(new Error('A poll failed.'))),
      ).on('error', reject);
    });
  const refer = async () => {
    const { referralID } = await post(server, '/referrals', someReferral());
    await post(server, `/referral/${referralID}/submit`, SAMPLE_SUBMISSION);
  };

  const [sizes, status, referrals] = await Promise.all([
    residentMegabytes(server, seconds),
    steadily(200, seconds, poll),
    steadily(10, seconds, refer),
  ]);
  options.agent.destroy();
  return {
    'status median (ms)': percentile(status, 0.5),
    'status p99 (ms)': percentile(status, 0.99),
    'create and submit p99 (ms)': percentile(referrals, 0.99),
    'most resident memory (MB)': Math.max(...sizes),
  };
}
