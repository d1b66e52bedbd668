import { isSecure } from '../config/secure-url';
import { errorCode } from '../database/failures';
import { Undelivered } from './outcome';

export interface Call {
  url: string;
  headers: Record<string, string>;
  /** With none, it is a GET. */
  body?: string;
  signal: AbortSignal;
  /** With 0, the body is not read at all. */
  maxReplyBytes: number;
  /** Whether to read the body of a refusal too. */
  readsRefusals?: boolean;
}

export interface Answer extends Pick<Response, 'ok' | 'status' | 'headers'> {
  /** Undefined unless the body was read and is JSON. */
  json: unknown;
}

async function jsonIn(body: AsyncIterable<Uint8Array>, maxBytes: number): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw new Undelivered({ verdict: 'retry', result: 'The reply was too large' });
    chunks.push(chunk);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch {
    return undefined;
  }
}

/** The only place from which the service calls out. */
export async function call({
  url,
  headers,
  body,
  signal,
  maxReplyBytes,
  readsRefusals = false,
}: Call): Promise<Answer> {
  if (!isSecure(new URL(url))) throw new Undelivered({ verdict: 'failed', result: 'The address is not HTTPS' });
  try {
    const response = await fetch(url, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { 'User-Agent': 'eers', ...headers },
      body,
      signal,
      redirect: 'manual',
    });
    const { ok, status, body: reply } = response;
    const isWanted = (ok || readsRefusals) && maxReplyBytes > 0 && reply !== null;
    if (!isWanted) await reply?.cancel().catch(() => undefined);
    return { ok, status, headers: response.headers, json: isWanted ? await jsonIn(reply, maxReplyBytes) : undefined };
  } catch (error) {
    if (error instanceof Undelivered) throw error;
    const cause = errorCode((error as Error).cause) ?? 'unknown cause';
    throw new Undelivered({
      verdict: 'retry',
      result: signal.aborted ? 'No reply in time' : `The connection failed (${cause})`,
    });
  }
}
