// Starts the servers that are measured, each in a process of its own, on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, openSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { SAMPLE_SUBMISSION } from '../dist/api/pms/samples.js';

const ROOT = join(import.meta.dirname, '..');
const { TEST_POSTGRES_URL: CLUSTER } = process.env;

const scratch = mkdtempSync(join(tmpdir(), 'eers-bench-'));
const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});
process.on('SIGINT', () => process.exit(130));

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** Its log goes to a file. */
async function start(argumentsFor, env) {
  const PORT = env.PORT ?? (await freePort());
  const url = `http://127.0.0.1:${PORT}`;
  const stdio = ['ignore', openSync(join(scratch, `${PORT}.log`), 'a'), 'inherit'];
  const child = spawn(process.execPath, argumentsFor(PORT), { env: { ...env, PORT }, stdio });
  children.push(child);
  for (let tries = 0; !(await fetch(url).catch(() => null)); tries++) {
    if (child.exitCode !== null || tries > 600) throw new Error(`${argumentsFor(PORT)[0]} did not start.`);
    await sleep(100);
  }
  return { url, pid: child.pid, stop: (signal) => Promise.all([once(child, 'close'), child.kill(signal)]) };
}

/** The settings for a new, empty database. */
async function newStorage() {
  const name = `eers_${randomBytes(8).toString('hex')}`;
  if (CLUSTER) {
    const client = new pg.Client(CLUSTER);
    await client.connect();
    await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
  }
  return { EERS_DATA_DIR: mkdtempSync(join(scratch, name)), DATABASE_URL: CLUSTER ? new URL(name, CLUSTER).href : '' };
}

export const startFloor = async () => start(() => [join(ROOT, 'bench/floor.mjs')], await newStorage());

/**
 * A new installation with a PMS and a service. Mail, PDS and the scanner are off, and the rate limit is too high to be reached. `root`
 * is a built checkout, and `serviceFlags` go to `eers services add`.
 */
export async function install({ root = ROOT, serviceFlags = [] } = {}) {
  const program = join(root, 'dist/cli/eers.js');
  const env = {
    ...(await newStorage()),
    EERS_RATE_LIMIT: '1000000',
    EERS_METRICS_TOKEN: randomBytes(32).toString('hex'),
    EERS_SECRET_KEY: randomBytes(32).toString('hex'),
  };
  const eers = (...words) => execFileSync(process.execPath, [program, ...words], { env, encoding: 'utf8' });
  const { key } = JSON.parse(eers('keys', 'create', '--client', 'bench', '--json'));
  eers('services', 'add', '--id', SAMPLE_SUBMISSION.serviceID, '--name', 'Example', '--ods', 'ZZHOSP', ...serviceFlags);
  return {
    env,
    eers,
    start: async (settings) => ({ key, ...(await start(() => [program, 'serve'], { ...env, ...settings })) }),
  };
}

export async function send({ url, key = 'any' }, path, { headers, ...options } = {}) {
  const response = await fetch(url + path, { ...options, headers: { 'api-key': key, ...headers }, redirect: 'manual' });
  if (response.status >= 400) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response;
}

export async function post(server, path, body, headers) {
  const options = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
  return (await send(server, path, { ...options, body: JSON.stringify(body) })).json();
}

export function hospitalKeyOf({ eers }) {
  return JSON.parse(eers('keys', 'create', '--client', 'hospital', '--role', 'provider', '--ods', 'ZZHOSP', '--json'))
    .key;
}

/** Gives the milliseconds that the work took. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
