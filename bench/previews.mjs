// Times previews of a fundus photograph and an OCT, and status polls while they are being drawn.
// Set TEST_POSTGRES_URL for PostgreSQL.
import { setTimeout as sleep } from 'node:timers/promises';
import codecs from 'dcmjs-codecs';
import sharp from 'sharp';
import { SAMPLE_REFERRAL } from '../dist/api/pms/samples.js';
import { install, percentile, post, send, timed } from './servers.mjs';

const [STARTS, POLL_GAP_MS] = [3, 10];
// The default makes a photograph of 2 million pixels. Give 2048 for one of 4 million.
const FUNDUS_SIDE = Number(process.argv[2] ?? 1414);
const OCT = { width: 512, height: 496, frames: 128 };
const SYNTAXES = {
  'DICOM, uncompressed': '1.2.840.10008.1.2.1',
  'DICOM, JPEG': '1.2.840.10008.1.2.4.50',
  'DICOM, JPEG-LS': '1.2.840.10008.1.2.4.80',
  'DICOM, JPEG 2000': '1.2.840.10008.1.2.4.90',
};

let seed = 1;
/** Noise makes the images about as hard to compress as a camera's. */
const noise = (most) => (seed = (seed * 48271) % 2147483647) % most;

const fundus = Uint8Array.from({ length: FUNDUS_SIDE ** 2 * 3 }, (_, n) => {
  const [x, y] = [Math.floor(n / 3) % FUNDUS_SIDE, Math.floor(n / 3 / FUNDUS_SIDE)];
  const radius = Math.hypot((2 * x) / FUNDUS_SIDE - 1, (2 * y) / FUNDUS_SIDE - 1);
  return radius > 1 ? 0 : [220, 90, 50][n % 3] * (1 - radius / 3) + noise(8);
});
const scan = Uint8Array.from({ length: OCT.width * OCT.height * OCT.frames }, (_, n) => {
  const row = Math.floor(n / OCT.width) % OCT.height;
  return (row > 180 && row < 280 ? 150 : 10) + noise(60);
});

await codecs.NativeCodecs.initializeAsync();
function dicomOf(pixels, { width, height, frames }, syntax) {
  const samples = pixels.length / (width * height * frames);
  const elements = {
    ...{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.7', SOPInstanceUID: '2.25.1', _vrMap: { PixelData: 'OB' } },
    ...{ Columns: width, Rows: height, NumberOfFrames: frames, SamplesPerPixel: samples, PlanarConfiguration: 0 },
    ...{ BitsAllocated: 8, BitsStored: 8, HighBit: 7, PixelRepresentation: 0 },
    PhotometricInterpretation: samples === 3 ? 'RGB' : 'MONOCHROME2',
    PixelData: [pixels.slice().buffer],
  };
  const transcoder = new codecs.Transcoder(elements, SYNTAXES['DICOM, uncompressed']);
  transcoder.transcode(syntax);
  return Buffer.from(transcoder.getDicomPart10());
}

const square = { width: FUNDUS_SIDE, height: FUNDUS_SIDE, frames: 1 };
const photographs = [
  [
    'JPEG',
    await sharp(fundus, { raw: { ...square, channels: 3 } })
      .jpeg({ quality: 95 })
      .toBuffer(),
  ],
  ...Object.entries(SYNTAXES).map(([name, syntax]) => [name, dicomOf(fundus, square, syntax)]),
];
const scans = ['DICOM, uncompressed', 'DICOM, JPEG 2000'].map((name) => [name, dicomOf(scan, OCT, SYNTAXES[name])]);

const call = async (server, path, body) =>
  Buffer.from(await (await send(server, path, { method: body ? 'POST' : 'GET', body })).arrayBuffer());

/** Returns a function that fetches a frame's preview. */
async function attach(server, id, bytes, eye = 'right') {
  const form = new FormData();
  for (const [name, value] of Object.entries({ eye, description: 'Scan', file: new Blob([bytes]) }))
    form.set(name, value);
  const { attachmentID } = JSON.parse(await call(server, `/referral/${id}/attachments`, form));
  return (frame) => call(server, `/referral/${id}/attachments/${attachmentID}/preview?frame=${frame}`);
}

const installation = await install();
const polls = [];

/** Runs `work` on a new server, so that no decoder has started, and polls a status all the while. */
async function whilePolling(work) {
  const server = await installation.start();
  const { referralID: id } = await post(server, '/referrals', SAMPLE_REFERRAL);
  await sleep(2000);
  let isWorking = true;
  const working = work(server, id).finally(() => (isWorking = false));
  while (isWorking) {
    polls.push(await timed(() => call(server, `/referral/${id}/status`)));
    await sleep(POLL_GAP_MS);
  }
  await working;
  await server.stop();
}

const ms = (times, share) => Math.round(percentile(times, share));
const megabytes = ({ length }) => Number((length / 1e6).toFixed(1));

const firstPreviews = {};
for (const [name, bytes] of photographs) {
  const [firsts, warms, repeats] = [[], [], []];
  for (let start = 0; start < STARTS; start++) {
    await whilePolling(async (server, id) => {
      let preview;
      // The upload draws the first frame, so it is timed too.
      firsts.push(await timed(async () => (preview = await attach(server, id, bytes))(1)));
      warms.push(await timed(async () => (await attach(server, id, bytes, 'left'))(1)));
      for (let n = 0; n < 20; n++) repeats.push(await timed(() => preview(1)));
    });
  }
  firstPreviews[name] = {
    MB: megabytes(bytes),
    'upload and first preview (ms)': ms(firsts, 0.5),
    'with a decoder running (ms)': ms(warms, 0.5),
    'repeat (ms)': ms(repeats, 0.5),
    'slowest repeat (ms)': ms(repeats, 1),
  };
}
console.table(firstPreviews);

const furtherFrames = {};
for (const [name, bytes] of scans) {
  await whilePolling(async (server, id) => {
    const [preview, times] = [await attach(server, id, bytes), []];
    for (let frame = 2; frame <= OCT.frames; frame++) times.push(await timed(() => preview(frame)));
    furtherFrames[name] = { MB: megabytes(bytes), 'further frame (ms)': ms(times, 0.5), 'slowest (ms)': ms(times, 1) };
  });
}
console.table(furtherFrames);
console.table({ polls: { count: polls.length, 'median (ms)': ms(polls, 0.5), 'p99 (ms)': ms(polls, 0.99) } });
