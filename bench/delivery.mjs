// Times each referral from the start of its submission to its arrival at a healthy receiver, at 5 a second.
// Set TEST_POSTGRES_URL for PostgreSQL.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SAMPLE_REFERRAL, SAMPLE_SUBMISSION } from '../dist/intake/samples.js';

const [WARM_UP, COUNT, GAP_MS] = [10, 300, 200];
const EERS = fileURLToPath(new URL('../dist/cli/eers.js', import.meta.url));

const arrivals = new Map();
const receiver = createServer(async (request, response) => {
  const { entry } = await json(request);
  arrivals.set(entry[0].resource.identifier[0].value.replace('urn:uuid:', ''), performance.now());
  const stored = entry.map(() => ({ response: { status: '201' } }));
  response.end(JSON.stringify({ resourceType: 'Bundle', type: 'transaction-response', entry: stored }));
}).listen(0, '127.0.0.1');
await once(receiver, 'listening');

const { PORT = '3999', TEST_POSTGRES_URL: DATABASE_URL = '' } = process.env;
const env = { PORT, DATABASE_URL, EERS_DATA_DIR: await mkdtemp(join(tmpdir(), 'eers-bench-')) };
const eers = (...args) => execFileSync(process.execPath, [EERS, ...args], { env, encoding: 'utf8' });
const { key } = JSON.parse(eers('keys', 'create', '--client', 'bench', '--json'));
const endpoint = `http://127.0.0.1:${receiver.address().port}`;
eers(
  'services',
  'add',
  '--id',
  SAMPLE_SUBMISSION.serviceID,
  '--name',
  'Example',
  '--ods',
  'ZZHOSP',
  '--endpoint',
  endpoint,
);

async function post(path, body) {
  const response = await fetch(`http://127.0.0.1:${PORT}${path}`, {
    method: 'POST',
    headers: { 'api-key': key },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

async function timeOne() {
  const { referralID } = await post('/referrals', SAMPLE_REFERRAL);
  const started = performance.now();
  await post(`/referral/${referralID}/submit`, SAMPLE_SUBMISSION);
  for (let waits = 0; !arrivals.has(referralID); waits++) {
    if (waits > 600) throw new Error('A referral did not arrive within a minute.');
    await sleep(100);
  }
  return arrivals.get(referralID) - started;
}

const server = spawn(process.execPath, [EERS, 'serve'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
const closed = once(server, 'close');
try {
  await Promise.race([once(server.stdout, 'data'), closed]);
  for (let n = 0; n < WARM_UP; n++) await timeOne();
  const times = await Promise.all(Array.from({ length: COUNT }, (_, n) => sleep(n * GAP_MS).then(timeOne)));
  times.sort((a, b) => a - b);
  const at = (share) => Math.round(times[Math.ceil(share * COUNT) - 1]);
  console.table([{ 'median (ms)': at(0.5), 'p95 (ms)': at(0.95), 'slowest (ms)': at(1) }]);
} finally {
  server.kill();
  await closed;
  receiver.close();
  await rm(env.EERS_DATA_DIR, { recursive: true, force: true });
}
