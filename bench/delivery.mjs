// Times each referral from the start of its submission to its arrival at a healthy receiver, at 5 a second.
// Set TEST_POSTGRES_URL for PostgreSQL.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { SAMPLE_REFERRAL, SAMPLE_SUBMISSION } from '../dist/api/pms/samples.js';
import { install, percentile, post } from './servers.mjs';

const [WARM_UP, COUNT, GAP_MS] = [10, 300, 200];

const arrivals = new Map();
const receiver = createServer(async (request, response) => {
  const { entry } = await json(request);
  arrivals.set(entry[0].resource.identifier[0].value.replace('urn:uuid:', ''), performance.now());
  const stored = entry.map(() => ({ response: { status: '201' } }));
  response.end(JSON.stringify({ resourceType: 'Bundle', type: 'transaction-response', entry: stored }));
}).listen(0, '127.0.0.1');
await once(receiver, 'listening');

const installation = await install({ serviceFlags: ['--endpoint', `http://127.0.0.1:${receiver.address().port}`] });
const server = await installation.start();

async function timeOne() {
  const { referralID } = await post(server, '/referrals', SAMPLE_REFERRAL);
  const started = performance.now();
  await post(server, `/referral/${referralID}/submit`, SAMPLE_SUBMISSION);
  for (let waits = 0; !arrivals.has(referralID); waits++) {
    if (waits > 600) throw new Error('A referral did not arrive within a minute.');
    await sleep(100);
  }
  return arrivals.get(referralID) - started;
}

for (let n = 0; n < WARM_UP; n++) await timeOne();
const times = await Promise.all(Array.from({ length: COUNT }, (_, n) => sleep(n * GAP_MS).then(timeOne)));
const at = (share) => Math.round(percentile(times, share));
console.table([{ 'median (ms)': at(0.5), 'p95 (ms)': at(0.95), 'slowest (ms)': at(1) }]);
await server.stop();
receiver.close();
