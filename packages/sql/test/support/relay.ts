import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

const cuts: (() => Promise<void>)[] = [];

afterAll(() => Promise.all(cuts.splice(0).map((cut) => cut())));

/** A way to a test database that can be cut and mended, without disturbing other tests. */
export async function relayTo(target: string) {
  const url = new URL(target);
  const serverPort = Number(url.port);
  const sockets = new Set<Socket>();

  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: serverPort, host: '127.0.0.1', noDelay: true });

    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => {}));

    client.pipe(upstream).pipe(client);
  });

  async function listen(port: number) {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  }

  async function cut() {
    for (const socket of sockets) socket.destroy();

    await new Promise((resolve) => server.close(resolve));
  }

  await listen(0);

  url.port = String((server.address() as AddressInfo).port);
  cuts.push(cut);

  return { url: url.href, cut, mend: () => listen(Number(url.port)) };
}
