// Times searches over HTTP with 10,000 submitted referrals, then with 100,000. Set TEST_POSTGRES_URL for PostgreSQL.
import 'reflect-metadata';
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { ApiKeyService } from '../dist/access/api-key.service.js';
import { nhsNumberFault } from '../dist/clinical/nhs-number.js';
import { Settings } from '../dist/platform/config/settings.js';
import { Database } from '../dist/platform/database/database.js';
import { upsertAll } from '../dist/platform/database/statements.js';
import { DirectoryService } from '../dist/directory/directory.service.js';
import { SAMPLE_REFERRAL } from '../dist/api/pms/samples.js';
import { readDocument } from '../dist/platform/parsing/read-document.js';
import { ReferralDetails } from '../dist/referrals/details/referral-details.dto.js';
import { startProgress } from '../dist/progress/start-progress.js';
import { indexedColumns, Referral } from '../dist/referrals/referral.entity.js';
import { indexSubmissions } from '../dist/search/index-submissions.js';
import { startServer } from '../dist/server/start-server.js';

const SIZES = [10_000, 100_000];
const [WARM_UP, RUNS, BATCH] = [100, 100, 500];
const START = Date.parse('2025-01-01T00:00:00Z');
const SAMPLE = readDocument(ReferralDetails, Object.entries(SAMPLE_REFERRAL)).value;
const SERVICES = ['ZZHOSP', 'ZZELSE'].map((odsCode) => ({ id: odsCode.toLowerCase(), name: 'Example Unit', odsCode }));

// From the range kept for tests, which holds about 900,000.
const NHS_NUMBERS = [];
for (let number = 9990000000; NHS_NUMBERS.length < SIZES.at(-1); number++) {
  if (!nhsNumberFault(String(number))) NHS_NUMBERS.push(String(number));
}

const atIndex = (n) => new Date(START + n * 60_000).toISOString();

/** By the code that releases a real submission, but with no letter drawn. Nine in ten go to the first service. */
function submitted(n, clientId) {
  const patient = { ...SAMPLE.patient, NHSNumber: NHS_NUMBERS[n], name: { family: `Test${n}x` } };
  const details = { ...SAMPLE, patient, urgent: n % 7 === 0 ? 'urgent' : 'notUrgent' };
  const [at, service] = [atIndex(n), SERVICES[n % 10 === 9 ? 1 : 0]];
  const referral = {
    ...indexedColumns(details),
    id: randomUUID(),
    clientId,
    status: 'submitted',
    version: 2,
    providerOdsCode: service.odsCode,
    overdueAt: null,
    replacesId: null,
    rejectedBy: [],
    createdAt: at,
    updatedAt: at,
    ending: { status: 'submitted', at, service, consentGivenBy: 'patient', emergencyContact: null },
    warnings: [],
    details,
  };
  return { referral, letter: { size: 0, sha1: '' }, attachments: [], at };
}

async function grow(database, from, to) {
  const [{ id: clientId }] = await database.read.query('SELECT id FROM clients');
  for (let start = from; start < to; start += BATCH) {
    const releases = Array.from({ length: BATCH }, (_, n) => submitted(start + n, clientId));
    await database.write(async (transaction) => {
      await upsertAll(
        transaction,
        Referral,
        releases.map(({ referral }) => referral),
      );
      await startProgress(transaction, releases);
      await indexSubmissions(transaction, releases);
    });
    // Or an idle connection would be closed unnoticed, and the next request sent on it.
    await setImmediate();
  }
  // As in a real region, all but the latest are finished with, so a worklist is the far end of the table.
  await database.write(async (transaction) => {
    await transaction.query('UPDATE progress SET received_at = released_at WHERE received_at IS NULL');
    await transaction.query(
      `UPDATE progress SET stage = 'completed', standing = 'completed' WHERE standing = 'active' AND released_at < '${atIndex(to * 0.9)}'`,
    );
    if (process.env.TEST_POSTGRES_URL) await transaction.query('ANALYZE');
  });
}

const searches = (size) => ({
  'By NHS number': ['one', `ServiceRequest?patient.identifier=${NHS_NUMBERS[size / 2]}`],
  'By NHS number, newest first': [
    'one',
    `ServiceRequest?patient.identifier=${NHS_NUMBERS[size / 2]}&status=active,completed&_sort=-authored`,
  ],
  'By name': ['one', `Patient?name=Test${size / 2}x`],
  'Active, oldest first': ['one', 'ServiceRequest?status=active'],
  'Active, newest first': ['one', 'ServiceRequest?status=active&_sort=-authored'],
  'Active, most urgent first': ['one', 'ServiceRequest?status=active&_sort=-priority'],
  'Active, for one service': ['one', 'ServiceRequest?status=active&performer=zzhosp'],
  'Active, for one clinic type': ['one', 'ServiceRequest?status=active&category=cataract'],
  'Active and urgent': ['one', 'ServiceRequest?status=active&priority=urgent,asap,stat'],
  'Active, across two organisations': ['two', 'ServiceRequest?status=active'],
  'Tasks to triage': ['one', 'Task?status=requested,received'],
  'Tasks to triage, most urgent first': ['one', 'Task?status=requested,received&_sort=-priority'],
  'Tasks changed since a mark': ['one', `Task?_lastUpdated=gt${atIndex(size / 2)}`],
});

async function medianMs(url, key) {
  const times = [];
  for (let run = 0; run < WARM_UP + RUNS; run++) {
    const started = performance.now();
    const { entry } = await (await fetch(url, { headers: { 'api-key': key } })).json();
    if (!entry) throw new Error(`Nothing was found by ${url}`);
    if (run >= WARM_UP) times.push(performance.now() - started);
  }
  return times.sort((a, b) => a - b)[RUNS / 2];
}

const folder = await mkdtemp(join(tmpdir(), 'eers-bench-'));
const { PORT = '3999', TEST_POSTGRES_URL: DATABASE_URL } = process.env;
const settings = new Settings({
  PORT,
  DATABASE_URL,
  EERS_DATA_DIR: folder,
  EERS_RATE_LIMIT: '0',
  EERS_LOG_LEVEL: 'error',
  // The filling uses the server's own connections, and some of its statements are long.
  EERS_DATABASE_WAIT_SECONDS: '600',
});
const { app, stop } = await startServer(settings);
try {
  const newKey = async (client, odsCodes) =>
    (await app.get(ApiKeyService).create({ client, role: 'provider', odsCodes })).key;
  const keys = { one: await newKey('one', ['ZZHOSP']), two: await newKey('two', ['ZZELSE', 'ZZHOSP']) };
  for (const service of SERVICES) await app.get(DirectoryService).add(service);

  const results = {};
  for (const [index, size] of SIZES.entries()) {
    console.error(`Storing ${size} referrals…`);
    await grow(app.get(Database), SIZES[index - 1] ?? 0, size);
    for (const [name, [key, query]] of Object.entries(searches(size))) {
      const ms = await medianMs(`${settings.publicUrl}/fhir/R4/${query}&_count=20`, keys[key]);
      results[name] = { ...results[name], [`${size} (ms)`]: Number(ms.toFixed(1)) };
    }
  }
  for (const times of Object.values(results)) {
    const [few, many] = Object.values(times);
    times.ratio = Number((many / few).toFixed(2));
  }
  console.table(results);
} finally {
  await stop();
  await rm(folder, { recursive: true, force: true });
}
