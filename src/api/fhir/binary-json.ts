import type { Binary } from 'fhir/r4';

/** Streams a Binary resource as JSON text, encoding its bytes as base64 chunk by chunk. */
export async function* binaryJson(
  resource: Binary,
  element: string,
  bytes: AsyncIterable<Buffer> | Buffer[],
): AsyncGenerator<string> {
  yield `${JSON.stringify(resource).slice(0, -1)},"${element}":"`;
  // Base64 takes three bytes at a time, so up to two wait for the next chunk.
  let remainder = Buffer.alloc(0);
  for await (const chunk of bytes) {
    const joined = Buffer.concat([remainder, chunk]);
    const whole = joined.length - (joined.length % 3);
    remainder = joined.subarray(whole);
    yield joined.toString('base64', 0, whole);
  }
  yield `${remainder.toString('base64')}"}`;
}
