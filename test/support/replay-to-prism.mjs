// Replays the requests that the tests recorded against Prism's mock of an OpenAPI file, on loopback.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

// `requiredHeader` is left off one request, to show that Prism is checking.
const [specification, recording, requiredHeader] = process.argv.slice(2);
const requests = JSON.parse(readFileSync(recording, 'utf8'));
const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');

const script = execFileSync(join(import.meta.dirname, 'prism.sh'), { encoding: 'utf8' }).trim();
const prism = spawn(process.execPath, [script, 'mock', '-h', '127.0.0.1', '-p', port, specification], {
  stdio: 'ignore',
});

async function faultsIn({ method, url, headers, body }) {
  const sent = Object.entries(headers).filter(([name]) => !['host', 'connection', 'content-length'].includes(name));
  const response = await fetch(`http://127.0.0.1:${port}${url}`, { method, headers: sent, body: body || undefined });
  await response.arrayBuffer();
  // It also reports on its own example answers, which are not ours.
  const violations = JSON.parse(response.headers.get('sl-violations') ?? '[]').filter(
    ({ location }) => location[0] !== 'response',
  );
  return response.status === 200 && violations.length === 0
    ? []
    : [`${method} ${url}: ${response.status} ${JSON.stringify(violations)}`];
}

try {
  for (let tries = 0; !(await fetch(`http://127.0.0.1:${port}`).catch(() => null)); tries++) {
    assert.ok(tries < 600 && prism.exitCode === null, 'Prism did not start.');
    await sleep(200);
  }
  const faults = [];
  for (const request of requests) faults.push(...(await faultsIn(request)));
  assert.deepEqual(faults, []);

  const message = requests.find(({ method }) => method === 'POST') ?? requests[0];
  const lacking = Object.fromEntries(Object.entries(message.headers).filter(([name]) => name !== requiredHeader));
  assert.notDeepEqual(
    await faultsIn({ ...message, headers: lacking }),
    [],
    'Prism took a request that lacks a header.',
  );
  console.log(`Prism accepted all ${requests.length} requests against ${basename(specification)}.`);
} finally {
  prism.kill();
}
