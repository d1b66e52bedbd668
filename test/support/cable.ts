import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A relay to the test's own PostgreSQL that can go silent, as a pulled cable does: nothing passes and nothing closes. */
export async function cableTo(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const port = Number(url.port);
  const sockets = new Set<Socket>();
  let isPulled = false;

  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => isPulled || to.write(bytes));
      from.on('close', () => isPulled || to.destroy());
      from.on('error', () => undefined);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  url.port = String((server.address() as AddressInfo).port);

  return {
    url: url.href,
    pull: (pulled = true) => (isPulled = pulled),
    remove() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
