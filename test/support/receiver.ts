import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type RequestListener, type ServerResponse } from 'node:http';
import { createServer as createTlsServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { TLSSocket } from 'node:tls';

export interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
  at: number;
  /** Over TLS, the name in the caller's certificate. */
  clientName?: string;
  isSecure?: boolean;
}
export type Behaviour = (response: ServerResponse, request: Received) => unknown;

export const answer =
  (status: number, body: unknown = '', headers = {}): Behaviour =>
  (response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));

export const hang: Behaviour = () => undefined;
export const reset: Behaviour = (response) => response.socket.resetAndDestroy();

/** Claims to have stored a transaction, and stores nothing. */
export const accept: Behaviour = (response, request) => {
  const entry = JSON.parse(request.body).entry.map(() => ({ response: { status: '201 Created' } }));
  return answer(200, { resourceType: 'Bundle', type: 'transaction-response', entry })(response, request);
};

/** Starts HTTP servers on loopback, and stops them after the enclosing tests. */
export function useReceivers() {
  const servers = [];
  afterAll(() => {
    for (const server of servers) server.close().closeAllConnections();
  });

  async function start(tls: ServerOptions | null, script: Behaviour[]) {
    const receiver = { url: '', script, requests: [] as Received[] };
    const listener: RequestListener = async (request, response) => {
      const { method, url, headers, socket } = request;
      const clientName = tls ? ((socket as TLSSocket).getPeerCertificate().subject?.CN as string) : undefined;
      const body = await text(request).catch(() => null);
      if (body === null) return;
      const received = { method, url, headers, body, at: Date.now(), clientName, isSecure: tls !== null };
      receiver.requests.push(received);
      await (receiver.script.length > 1 ? receiver.script.shift() : receiver.script[0])(response, received);
    };
    const server = tls ? createTlsServer(tls, listener) : createServer(listener);
    servers.push(server.listen(0, '127.0.0.1'));
    await once(server, 'listening');
    receiver.url = `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return receiver;
  }

  /** It behaves in each of these ways in turn, and then goes on in the last. */
  return Object.assign((...script: Behaviour[]) => start(null, script), {
    overTls: ({ cert, key, ca, requestCert }: ServerOptions, ...script: Behaviour[]) =>
      start({ cert, key, ca, requestCert }, script),
  });
}
