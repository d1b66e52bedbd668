import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import type { Duplex } from 'node:stream';

/** An outbound proxy that tunnels to loopback alone, for the enclosing tests. */
export function useProxy() {
  const sockets: Duplex[] = [];
  const proxy = {
    host: '',
    behaviour: 'tunnel' as 'tunnel' | 'refuse' | 'hang',
    /** Each request that it has had, as `METHOD target`. */
    asked: [] as string[],
    logins: [] as string[],
    /** All that callers have sent through its tunnels. */
    overheard: '',
  };
  const server = createServer((request, response) => {
    proxy.asked.push(`${request.method} ${request.url}`);
    response.writeHead(405).end();
  }).on('connect', ({ url, headers }, caller) => {
    sockets.push(caller.on('error', () => undefined));
    proxy.asked.push(`CONNECT ${url}`);
    proxy.logins.push(headers['proxy-authorization']);
    if (proxy.behaviour === 'refuse') caller.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    if (proxy.behaviour !== 'tunnel') return;
    const target = connect(Number(url.split(':').at(-1)), '127.0.0.1', () => {
      caller.write('HTTP/1.1 200 Connection established\r\n\r\n');
      caller.on('data', (bytes) => (proxy.overheard += bytes.toString('latin1')));
      caller.pipe(target).pipe(caller);
    }).on('error', () => caller.destroy());
    sockets.push(target);
  });

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    proxy.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  beforeEach(() => {
    proxy.behaviour = 'tunnel';
  });
  afterAll(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return proxy;
}
