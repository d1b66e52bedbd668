// Runs the mixed load on two instances and one PostgreSQL, kills an instance and restarts the database on the way, and
// then checks that nothing was lost or doubled. Give the minutes, which are 20 otherwise.
import assert from 'node:assert/strict';
import { exec } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SAMPLE_REFERRAL } from '../dist/api/pms/samples.js';
import { busyDay, mostMemory, STAFF } from './busy-day.mjs';
import { oneOf } from './load.mjs';
import { signIn, withDatabase } from './people.mjs';
import { freePort, install, post } from './servers.mjs';

const [MINUTES, PERIODS, RETRY_MS, MAX_TRIES] = [Number(process.argv[2] ?? 20), 10, 500, 120];
const PERIOD_SECONDS = (MINUTES * 60) / PERIODS;
const { TEST_POSTGRES_RESTART: RESTART } = process.env;
if (!RESTART) throw new Error('Run this through test/support/with-postgres.sh.');

const installation = await install();
const ports = [await freePort(), await freePort()];
const start = (index) => installation.start({ PORT: ports[index], EERS_PUBLIC_URL: `http://127.0.0.1:${ports[0]}` });
const servers = [await start(0), await start(1)];
const tokens = await signIn(installation, 'triage', 'ZZHOSP', STAFF);
const { referralID: draft } = await post(servers[0], '/referrals', SAMPLE_REFERRAL);

const failures = {};
/** As a load balancer and a careful client would, this tries again after a 503 or no answer. Anything else is a fault. */
async function call(request) {
  for (let tries = 1; ; tries++) {
    try {
      return await request(oneOf(servers));
    } catch (error) {
      const kind = error.status ?? 'no answer';
      failures[kind] = (failures[kind] ?? 0) + 1;
      if ((error.status && error.status !== 503) || tries === MAX_TRIES) throw error;
      await sleep(RETRY_MS);
    }
  }
}

const FAULTS = {
  3: async () => {
    await servers[1].stop('SIGKILL');
    servers[1] = await start(1);
    return 'killed the second';
  },
  6: () => promisify(exec)(RESTART).then(() => 'restarted the database'),
};

const [sent, decided, periods] = [[], [], []];
for (let period = 1; period <= PERIODS; period++) {
  const [day, fault, ...memory] = await Promise.all([
    busyDay(call, PERIOD_SECONDS, sent.length > 0 ? [...sent] : [draft], tokens),
    sleep(PERIOD_SECONDS * 500).then(FAULTS[period]),
    ...servers.map((server) => mostMemory(server, PERIOD_SECONDS)),
  ]);
  sent.push(...day.sent);
  decided.push(...day.decided);
  periods.push({
    'first (MB)': memory[0].server,
    'second (MB)': memory[1].server,
    'decoders (MB)': Math.max(...memory.map(({ decoders }) => decoders)),
    'worklist p95 (ms)': day.figures['worklist p95 (ms)'],
    'triage page p95 (ms)': day.figures['triage page p95 (ms)'],
    fault: fault ?? '',
  });
  console.error(`Period ${period} of ${PERIODS}: ${JSON.stringify(periods.at(-1))}`);
}
console.table(periods);
console.table({ 'tried again': failures });
for (const server of servers) await server.stop();

await withDatabase(installation, async ({ read }) => {
  const ids = async (sql) => (await read.query(sql)).map(({ id }) => id).sort();
  sent.sort();
  assert.deepEqual(await ids(`SELECT id FROM referrals WHERE id <> '${draft}'`), sent);
  for (const table of ['letters', 'progress', 'referral_figures'])
    assert.deepEqual(await ids(`SELECT referral_id AS id FROM ${table}`), sent);
  assert.deepEqual(await ids(`SELECT trail_id AS id FROM audit_entries WHERE action = 'submitted'`), sent);
  const accepted = await ids(`SELECT referral_id AS id FROM steps WHERE stage = 'accepted'`);
  assert.deepEqual(accepted, [...new Set(decided)].sort());
  console.log(`${sent.length} referrals were acknowledged and ${accepted.length} accepted. Each is stored once.`);
});
console.log(installation.eers('audit', 'verify'));
