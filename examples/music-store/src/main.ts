import { once } from 'node:events';
import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

import type { Router } from '@resourcery/router';

import { createMusicStore } from './app';
import { seedIfEmpty } from './catalogue';

const DEFAULT_DATABASE = 'sqlite:music-store.db';

const WORTH_TRYING = [
  '/docs',
  '/artists/1?include=albums.tracks',
  '/tracks?sort=-milliseconds&page[size]=5&fields[tracks]=name,milliseconds',
  '/tracks?filter[album.artist.name][icontains]=vivaldi',
];

/** On SIGTERM or Ctrl-C, answers the requests that are open and then closes the database. */
function stopOnSignal(server: Server, router: Router): void {
  const stop = (): void => {
    // npm passes Ctrl-C on as well, so one key press can arrive twice.
    if (server.listening) server.close(() => void router.close());
  };

  // A kept-alive connection would otherwise hold the server open after its last answer.
  server.on('request', (_request, response: ServerResponse) => {
    response.once('close', () => server.listening || server.closeIdleConnections());
  });

  process.on('SIGTERM', stop).on('SIGINT', stop);
}

async function main(): Promise<void> {
  const { DATABASE_URL, PORT = '3000' } = process.env;
  const router = await createMusicStore(DATABASE_URL || DEFAULT_DATABASE);

  if (!DATABASE_URL) await seedIfEmpty(router);

  const server = createServer((request, response) => {
    if (request.url === '/') response.writeHead(302, { location: '/docs' }).end();
    else router.listener(request, response);
  });

  await once(server.listen(Number(PORT), '127.0.0.1'), 'listening');
  stopOnSignal(server, router);

  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  console.log(
    [`The music store is at ${origin}. Try:`, ...WORTH_TRYING.map((path) => origin + path)].join(
      '\n  ',
    ),
  );
}

main().catch((error: Error) => {
  console.error(`The music store could not start. ${error.message}`);
  process.exit(1);
});
