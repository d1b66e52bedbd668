// The whole journey through an installed `eers`, with no code from the checkout: by `eers demo`, then by `eers serve`.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inflateSync } from 'node:zlib';

const [EERS] = process.argv.slice(2);
const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const env = { PATH: process.env.PATH, PORT: String(probe.address().port) };
await once(probe.close(), 'close');

async function call(path, headers = {}, body = undefined) {
  const url = new URL(path, `http://127.0.0.1:${env.PORT}`);
  const response = await fetch(url, { method: body ? 'POST' : 'GET', headers, body, redirect: 'manual' });
  assert.ok(response.status < 400, `${url.pathname} gave ${response.status}`);
  return response;
}

async function running(command, readyWords, work) {
  const child = spawn(EERS, [command], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  try {
    for (let tries = 0; !output.includes(readyWords); tries++) {
      assert.ok(tries < 600 && child.exitCode === null, `eers ${command} did not start`);
      await sleep(100);
    }
    return await work(output);
  } finally {
    child.kill();
    assert.deepEqual(await closed, [0, null]);
  }
}

/** Gives the referral as the PMS reads it back. */
async function sendAndRead(link, pmsKey, hospitalKey) {
  const opened = await call(link);
  const [, path] = /url=(.*?)"/.exec(await opened.text());
  const browser = { cookie: opened.headers.get('set-cookie').split(';')[0] };
  const page = await (await call(path, browser)).text();
  const [csrf, version] = ['csrf', 'version'].map((name) => new RegExp(`name="${name}" value="(.*?)"`).exec(page)[1]);
  const answers = { csrf, version, serviceID: 'example-eye-unit', 'consent.givenBy': 'patient' };
  await call(`${path}/submit`, browser, new URLSearchParams(answers));
  assert.match(await (await call(path, browser)).text(), /Referral sent/);
  assert.match(await (await call('/assets/eers.css')).text(), /nhsuk-button[^]*eers-send/);
  await call('/docs/swagger-ui-bundle.js');

  const id = path.split('/').at(-1);
  const { entry } = await (await call(`/fhir/R4/Bundle/${id}`, { 'api-key': hospitalKey })).json();
  const objects = [...atob(entry.at(-1).resource.data).matchAll(/\/ObjStm.*?stream\n(.*?)\nendstream/gs)];
  assert.match(objects.map(([, bytes]) => inflateSync(Buffer.from(bytes, 'latin1'))).join(), /DejaVuSansCondensed/);
  const { referralStatus, referral } = await (await call(`/referral/${id}`, { 'api-key': pmsKey })).json();
  assert.equal(referralStatus, 'submitted');
  return referral;
}

/** These files need each decoder's native code or WebAssembly to have been installed. */
async function previewOn(id, pmsKey) {
  const attach = async (name) => {
    const [form, file] = [
      new FormData(),
      new Blob([readFileSync(new URL(`../fixtures/files/${name}`, import.meta.url))]),
    ];
    for (const [field, value] of Object.entries({ eye: 'right', description: name, file })) form.set(field, value);
    return (await call(`/referral/${id}/attachments`, { 'api-key': pmsKey }, form)).json();
  };
  for (const name of ['colour-jpeg-2000.dcm', 'fundus.heic']) {
    const preview = await call(`/referral/${id}/attachments/${(await attach(name)).attachmentID}/preview`, {
      'api-key': pmsKey,
    });
    assert.match(await preview.text(), /^.PNG/);
  }
  assert.match((await attach('password.pdf')).warnings[0].message, /password/);
  await call('/assets/viewer.js');
}

const referral = await running('demo', 'Ctrl-C', (words) =>
  sendAndRead(/http\S+\/open\/\S+/.exec(words)[0], ...new Set(words.match(/eers_[\w-]+/g))),
);

const eers = (words) => execFileSync(EERS, words.split(' '), { env, encoding: 'utf8' });
const newKey = (flags) => JSON.parse(eers(`keys create --json ${flags}`)).key;
await running('serve', 'Serving', async () => {
  const [pmsKey, hospitalKey] = [newKey('--client pms'), newKey('--client hospital --role provider --ods ZZHOSP')];
  eers('services add --id example-eye-unit --name Example --ods ZZHOSP');
  const created = await (await call('/referrals', { 'api-key': pmsKey }, JSON.stringify(referral))).json();
  await previewOn(created.referralID, pmsKey);
  await sendAndRead(created.referralURL, pmsKey, hospitalKey);
});
console.log('The installed demo and server both ran the whole journey.');
