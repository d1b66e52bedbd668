import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
  at: number;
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

  /** It behaves in each of these ways in turn, and then goes on in the last. */
  return async (...script: Behaviour[]) => {
    const receiver = { url: '', script, requests: [] as Received[] };
    const server = createServer(async (request, response) => {
      const body = await text(request).catch(() => null);
      if (body === null) return;
      const received = { method: request.method, url: request.url, headers: request.headers, body, at: Date.now() };
      receiver.requests.push(received);
      await (receiver.script.length > 1 ? receiver.script.shift() : receiver.script[0])(response, received);
    });
    servers.push(server.listen(0, '127.0.0.1'));
    await once(server, 'listening');
    receiver.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return receiver;
  };
}
