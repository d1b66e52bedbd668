import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { useEers } from '../support/eers';
import { pdfOfSize, sha1 } from '../support/files';

// Left to itself, Node lets tens of megabytes of spent buffers gather, and how many varies from run to run.
const COLLECTOR = pathToFileURL(join(__dirname, '../support/collect-garbage.mjs'));
const eers = useEers({ NODE_OPTIONS: `--expose-gc --import ${COLLECTOR}` });
const MB = 1024 * 1024;

test('100 MB streams in and out whole, in little memory', async () => {
  const { id } = await eers.create();
  // A server grows as it warms up and fills its caches, whatever the size of the file.
  await eers.submitted();
  await eers.attach(id, pdfOfSize(20 * MB)).expect(201);
  const bytes = pdfOfSize(100 * MB);
  const resident = () =>
    Number(readFileSync(`/proc/${eers.server.pid}/status`, 'utf8').match(/VmRSS:\s*(\d+)/)[1]) * 1024;
  const samples = process.platform === 'linux' ? [resident()] : [];
  const sampler = setInterval(() => samples.length > 0 && samples.push(resident()), 20);
  const { body } = await Promise.resolve(eers.attach(id, bytes)).finally(() => clearInterval(sampler));
  expect(body.size).toBe(100 * MB);
  expect(Math.max(0, ...samples) - (samples[0] ?? 0)).toBeLessThan(80 * MB);

  const download = await fetch(`${eers.url}/referral/${id}/attachments/${body.attachmentID}`, {
    headers: { 'api-key': eers.pmsKey },
  });
  expect(sha1(Buffer.from(await download.arrayBuffer()))).toBe(sha1(bytes));
  await eers.http.delete(`/referral/${id}/attachments/${body.attachmentID}`).set('api-key', eers.pmsKey).expect(204);
}, 120_000);
