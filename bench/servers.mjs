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
const EERS = join(ROOT, 'dist/cli/eers.js');
const { TEST_POSTGRES_URL: CLUSTER } = process.env;

const scratch = mkdtempSync(join(tmpdir(), 'eers-bench-'));
const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});
process.on('SIGINT', () => process.exit(130));

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** Its log goes to a file. */
async function start(argumentsFor, env) {
  const PORT = await freePort();
  const url = `http://127.0.0.1:${PORT}`;
  const stdio = ['ignore', openSync(join(scratch, `${PORT}.log`), 'w'), 'inherit'];
  const child = spawn(process.execPath, argumentsFor(PORT), { env: { ...env, PORT }, stdio });
  children.push(child);
  for (let tries = 0; !(await fetch(url).catch(() => null)); tries++) {
    if (child.exitCode !== null || tries > 600) throw new Error(`${argumentsFor(PORT)[0]} did not start.`);
    await sleep(100);
  }
  return { url, pid: child.pid, stop: () => Promise.all([once(child, 'close'), child.kill()]) };
}

export const startFloor = () => start(() => [join(ROOT, 'bench/floor.mjs')], { EERS_DATA_DIR: scratch });

export function startPrism() {
  const prism = execFileSync(join(ROOT, 'test/support/prism.sh'), { encoding: 'utf8' }).trim();
  return start((port) => [prism, 'mock', '-h', '127.0.0.1', '-p', port, join(ROOT, 'openapi/eers.yaml')], {});
}

/** A new installation with a PMS and a service. Everything is on; the rate limit is just too high to be reached. */
export async function install(...serviceFlags) {
  const name = `eers_${randomBytes(8).toString('hex')}`;
  if (CLUSTER) {
    const client = new pg.Client(CLUSTER);
    await client.connect();
    await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
  }
  const env = {
    EERS_DATA_DIR: join(scratch, name),
    DATABASE_URL: CLUSTER ? new URL(name, CLUSTER).href : '',
    EERS_RATE_LIMIT: '1000000',
    EERS_METRICS_TOKEN: randomBytes(32).toString('hex'),
  };
  const eers = (...words) => execFileSync(process.execPath, [EERS, ...words], { env, encoding: 'utf8' });
  const { key } = JSON.parse(eers('keys', 'create', '--client', 'bench', '--json'));
  eers('services', 'add', '--id', SAMPLE_SUBMISSION.serviceID, '--name', 'Example', '--ods', 'ZZHOSP', ...serviceFlags);
  return { env, start: async (...nodeFlags) => ({ key, ...(await start(() => [...nodeFlags, EERS, 'serve'], env)) }) };
}

export async function post({ url, key = 'any' }, path, body) {
  const headers = { 'api-key': key, 'content-type': 'application/json' };
  const response = await fetch(url + path, { method: 'POST', headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
