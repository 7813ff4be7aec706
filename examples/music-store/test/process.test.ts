import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';

import { startServer, temporaryFolder } from './support';

/** Waits until the server has stopped taking new connections. */
async function refusal(origin) {
  for (;;) {
    const socket = connect(Number(new URL(origin).port), '127.0.0.1');
    const isRefused = await once(socket, 'connect').then(
      () => false,
      () => true,
    );

    socket.destroy();
    if (isRefused) return;
  }
}

describe('the music store as a process', () => {
  it('stocks a database of its own once, and prints URLs that have something to show', async () => {
    const folder = temporaryFolder();

    await (await startServer(undefined, folder)).stop();

    const { banner, client, origin } = await startServer(undefined, folder);
    const [docs, ...urls] = banner.match(/(?<=\n {2})http\S+/g);

    expect((await client.get('/tracks')).body.meta.count).toBe(12);
    expect((await fetch(origin)).url).toBe(docs);

    for (const url of urls) {
      expect([(await client.get(url)).body.data].flat()[0]).toHaveProperty('attributes.name');
    }
  });

  it.each(['SIGTERM', 'SIGINT'])(
    'finishes an open request on %s, and closes the database',
    async (signal) => {
      const folder = temporaryFolder();
      const { origin, stop } = await startServer(undefined, folder);
      const headers = { 'content-type': 'application/vnd.api+json', expect: '100-continue' };
      const open = request(`${origin}/artists`, { method: 'POST', headers });

      await once(open, 'continue');

      const exitCode = stop(signal);

      await refusal(origin);
      open.end(
        JSON.stringify({ data: { type: 'artists', attributes: { name: 'Clara Schumann' } } }),
      );

      const [response] = await once(open, 'response');

      expect([response.resume().statusCode, await exitCode]).toEqual([201, 0]);

      // SQLite removes its write-ahead log when the last connection is closed properly.
      expect(readdirSync(folder)).toEqual(['music-store.db']);
    },
  );
});
