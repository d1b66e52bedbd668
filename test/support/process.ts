import { type ChildProcess, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const ROOT = join(__dirname, '..', '..');

// From Node 22, each process reuses the code that an earlier one compiled. Node 20 ignores the setting.
const NODE_COMPILE_CACHE = join(ROOT, 'node_modules/.cache/node');

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function until(condition: () => unknown, seconds = 25) {
  for (let tries = 0; tries < seconds * 40; tries++) {
    if (await condition()) return;
    await sleep(25);
  }
  throw new Error(`Gave up waiting for ${condition}`);
}

// This leaves out the shell's own settings. The time zone is behind UTC, to expose date errors. Many servers
// draw no letter, so none loads the letter's thread until it is needed.
const BASE_ENV = { PATH: process.env.PATH, TZ: 'America/Los_Angeles', NODE_COMPILE_CACHE, EERS_WARM_UP: 'false' };

/** Starts the built command in a process of its own. */
export function launch(args: string[], env = {}, input = '') {
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli/eers.js'), ...args], {
    env: { ...BASE_ENV, ...env },
  });
  child.stdin.on('error', () => undefined).end(input);
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return {
    pid: child.pid,
    output,
    ended,
    async ready(url: string) {
      await until(async () => {
        if (child.exitCode !== null) throw new Error(`It stopped: ${output.stderr}`);
        return (await fetch(`${url}/health/ready`).catch(() => null))?.ok;
      });
    },
    signal(name: NodeJS.Signals) {
      child.kill(name);
      return ended;
    },
  };
}

export const run = (args: string[], env = {}, input = '') => launch(args, env, input).ended;

const idleHosts: ChildProcess[] = [];
afterAll(() => idleHosts.splice(0).forEach((host) => host.kill()));

/** Like `run`, but in a process that an earlier command of this file has finished with, if there is one. */
export async function runInHost(args: string[], env = {}, input = ''): ReturnType<typeof run> {
  const host = idleHosts.pop() ?? fork(join(__dirname, 'command-host.mjs'), { env: BASE_ENV, execArgv: [] });
  host.send({ args, env, input });
  const [result] = await once(host, 'message');
  idleHosts.push(host);
  return result;
}
