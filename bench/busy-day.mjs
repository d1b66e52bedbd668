// The mixed load: polls, referrals, images, and a hospital's staff at work.
import { exec } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { SAMPLE_SUBMISSION } from '../dist/api/pms/samples.js';
import { oneOf, poll, POLLS_A_SECOND, someReferral, steadily } from './load.mjs';
import { hiddenIn, idsIn, visit } from './people.mjs';
import { percentile, post, send, timed } from './servers.mjs';

export const STAFF = 50;
const [REFERRALS_A_SECOND, ONE_IMAGE_IN, SECONDS_A_PAGE] = [10, 50, 5];

const noise = { type: 'gaussian', mean: 128, sigma: 4 };
const image = await sharp({ create: { width: 1414, height: 1414, channels: 3, noise } })
  .jpeg()
  .toBuffer();

/** Gives the referral's ID once its submission has been acknowledged. Each call may safely be made again. */
async function refer(call, number) {
  const [referral, headers] = [someReferral(), { 'idempotency-key': randomUUID() }];
  const { referralID: id } = await call((server) => post(server, '/referrals', referral, headers));
  if (number % ONE_IMAGE_IN === 0) {
    const body = new FormData();
    for (const [name, value] of Object.entries({ eye: 'right', description: 'Fundus', file: new Blob([image]) }))
      body.set(name, value);
    await call(async (server) => (await send(server, `/referral/${id}/attachments`, { method: 'POST', body })).text());
  }
  await call((server) => post(server, `/referral/${id}/submit`, SAMPLE_SUBMISSION));
  return id;
}

/** One member of staff. Each call is their next move: read the list, open one of its referrals that nobody has taken, or accept that. */
function triager(call, token, listPath, { times, taken, decided }) {
  let [listed, opened] = [[], null];
  const page = async (kind, ...request) => {
    let html;
    times[kind].push(await timed(async () => (html = await call((server) => visit(server, token, ...request)))));
    return html;
  };
  const move = async () => {
    if (opened) {
      const { id, path, hidden } = opened;
      opened = null;
      await page('decision', `${path}/accept`, hidden);
      decided.push(id);
    } else if (listed.length > 0) {
      const id = oneOf(listed.splice(0).filter((each) => !taken.has(each)));
      if (!id) return;
      taken.add(id);
      const path = `/hospital/referrals/${id}`;
      const html = await page('referral', path);
      opened = { id, path, hidden: hiddenIn(html) };
    } else listed = idsIn(await page('list', listPath));
  };
  // A person does one thing at a time.
  let last = Promise.resolve();
  return () => (last = last.then(move));
}

/**
 * Runs the load for so long. `call` is given each request as a function of a server, and chooses the server. Gives the
 * figures, and the IDs of the referrals that were sent and of those that were decided.
 */
export async function busyDay(call, seconds, ids, tokens) {
  const [end, sent, decided, times] = [Date.now() + seconds * 1000, [], [], { list: [], referral: [], decision: [] }];
  const [goesOn, taken] = [() => Date.now() < end, new Set()];
  // One page of the list is too few referrals for them all.
  const staff = tokens.map((token, n) =>
    triager(call, token, `/hospital?page=${1 + (n % 5)}`, { times, taken, decided }),
  );
  const [polls, referrals] = await Promise.all([
    steadily(POLLS_A_SECOND, goesOn, () => call((server) => poll(server, oneOf(ids)))),
    steadily(REFERRALS_A_SECOND, goesOn, async (n) => sent.push(await refer(call, n))),
    steadily(staff.length / SECONDS_A_PAGE, goesOn, () => oneOf(staff)()),
  ]);
  const ms = (each, share) => Math.round(percentile(each, share));
  const figures = {
    'poll median (ms)': ms(polls, 0.5),
    'poll p99 (ms)': ms(polls, 0.99),
    'create and submit p95 (ms)': ms(referrals, 0.95),
    'worklist p95 (ms)': ms(times.list, 0.95),
    'triage page p95 (ms)': ms(times.referral, 0.95),
    'decision p95 (ms)': ms(times.decision, 0.95),
  };
  return { figures, sent, decided };
}

/**
 * Gives the most megabytes that a server had resident in so many seconds, and the most that its decoders had together.
 * One shell takes every sample, because starting a process stalls this one.
 */
export async function mostMemory({ pid }, seconds) {
  const sample = `echo $(ps -o rss= -p ${pid} || echo 0) $(ps -o rss= --ppid ${pid})`;
  const { stdout } = await promisify(exec)(`for _ in $(seq ${seconds}); do sleep 1; ${sample}; done`);
  const samples = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map((kilobytes) => kilobytes / 1024));
  return {
    server: Math.round(Math.max(...samples.map(([own]) => own))),
    decoders: Math.round(Math.max(...samples.map(([, ...others]) => others.reduce((sum, each) => sum + each, 0)))),
  };
}
