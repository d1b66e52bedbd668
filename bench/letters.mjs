// Times a submission when it is the first after a start, and while a letter with 900 KB of text is being drawn.
// Set TEST_POSTGRES_URL for PostgreSQL.
import { setTimeout as sleep } from 'node:timers/promises';
import { SAMPLE_REFERRAL, SAMPLE_SUBMISSION } from '../dist/api/pms/samples.js';
import { install, percentile, post } from './servers.mjs';

const [STARTS, LATER, LONG_BYTES, GAP_MS] = [3, 30, 900_000, 50];
// The first submission is timed as soon as the server answers, and also after it has been idle for a moment.
const PAUSES_MS = [0, 2000];
const ALPHABETS = { English: 'abcdefghijklmnopqrstuvwxyz', Greek: 'αβγδεζηθικλμνξοπρστυφχψω' };

const installation = await install();
const median = (times) => percentile(times, 0.5);
const rounded = (number) => Number(number.toFixed(1));

/** Creates a referral, and returns a function that submits it and returns the milliseconds taken. */
async function prepare(server, changes) {
  const { referralID } = await post(server, '/referrals', { ...SAMPLE_REFERRAL, ...changes });
  return async () => {
    const started = performance.now();
    await post(server, `/referral/${referralID}/submit`, SAMPLE_SUBMISSION);
    return performance.now() - started;
  };
}

async function timeWhile(server, goesOn) {
  const times = [];
  while (goesOn(times.length)) {
    times.push(await (await prepare(server))());
    await sleep(GAP_MS);
  }
  return times;
}

/** Few of these words repeat, so no cache flatters the result. */
function longText(alphabet) {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const words = [];
  for (let bytes = 0; bytes < LONG_BYTES; bytes += Buffer.byteLength(words.at(-1)) + 1) {
    words.push(Array.from({ length: 2 + below(8) }, () => alphabet[below(alphabet.length)]).join(''));
  }
  return words.join(' ');
}

const afterStart = {};
for (const pause of PAUSES_MS) {
  const [firsts, laters] = [[], []];
  for (let start = 0; start < STARTS; start++) {
    const server = await installation.start();
    await sleep(pause);
    const [first, ...later] = await timeWhile(server, (count) => count <= LATER);
    firsts.push(first);
    laters.push(...later);
    await server.stop();
  }
  afterStart[`${pause / 1000} s after the start`] = {
    'first (ms)': rounded(median(firsts)),
    'later (ms)': rounded(median(laters)),
    ratio: rounded(median(firsts) / median(laters)),
  };
}
console.table(afterStart);

const server = await installation.start();
await timeWhile(server, (count) => count < LATER);
const besideLong = {};
for (const [language, alphabet] of Object.entries(ALPHABETS)) {
  const alone = median(await timeWhile(server, (count) => count < LATER));
  const submitLong = await prepare(server, { additionalInformation: longText(alphabet) });
  let isDrawing = true;
  const [long, beside] = await Promise.all([
    submitLong().finally(() => (isDrawing = false)),
    timeWhile(server, () => isDrawing),
  ]);
  besideLong[language] = {
    'long letter (ms)': Math.round(long),
    'alone (ms)': rounded(alone),
    'beside it (ms)': rounded(median(beside)),
    ratio: rounded(median(beside) / alone),
    'slowest (ms)': rounded(Math.max(...beside)),
    'slowest ratio': rounded(Math.max(...beside) / alone),
  };
}
console.table(besideLong);
await server.stop();
