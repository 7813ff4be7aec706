import { setTimeout as pause } from 'node:timers/promises';

import { typeormStore } from '@resourcery/typeorm';
import Sqlite from 'better-sqlite3';
import { DataSource } from 'typeorm';

import { idsOf, serve } from '../../../router/test/support/serve';
import { describeDatabase } from '../../../testing/test/support/databases';
import { change, creation } from '../support/data-sources';
import { optionsFor } from '../support/derived-store';
import { OFFICE } from '../support/office';

describeDatabase('sqlite', 'a file that another program writes to', (database) => {
  describe.each([
    ['a rollback journal', {}],
    ['a write-ahead log', { enableWAL: true }],
    ['a DataSource that never waits', { timeout: 0 }],
  ])('with %s', (_, options) => {
    let dataSource, other;

    async function start(limits = {}) {
      const place = optionsFor(await database.createUrl());

      dataSource = new DataSource({ ...place, ...options, entities: OFFICE, synchronize: true });
      await dataSource.initialize();
      other = new Sqlite(place.database, { timeout: 0 });
      other.exec("insert into team (name) values ('red')");

      return (await serve({ resources: OFFICE, store: typeormStore(dataSource), limits })).client;
    }

    afterEach(() => {
      other.close();

      return dataSource.destroy();
    });

    /** The other connection is in this process, so it commits only if the event loop runs on. */
    async function whileLocked(mode, send) {
      other.exec(`begin ${mode}; insert into team (name) values ('theirs')`);

      const [response] = await Promise.all([send(), pause(100).then(() => other.exec('commit'))]);

      return response;
    }

    const rename = (client) => client.patch('/teams/1', change('teams', 1, { name: 'blue' }));
    const names = () => other.prepare('select name from team order by id').pluck().all();

    it.each([
      ['PATCH', rename, 200, ['blue', 'theirs']],
      [
        'POST',
        (client) => client.post('/teams', creation('teams', { name: 'new' })),
        201,
        ['red', 'theirs', 'new'],
      ],
      ['DELETE', (client) => client.delete('/teams/1'), 204, ['theirs']],
    ])('makes a %s wait', async (_, send, status, expected) => {
      const client = await start();

      expect((await whileLocked('immediate', () => send(client))).status).toBe(status);
      expect(names()).toEqual(expected);
    });

    it('answers a read that comes during its commit', async () => {
      const client = await start();

      expect((await whileLocked('exclusive', () => client.get('/teams/1'))).status).toBe(200);
    });

    it('answers reads while the application iterates over a query, and afterwards', async () => {
      const client = await start({ databaseTime: 500 });

      await client.get('/teams/1');

      const rows = dataSource.driver.databaseConnection.prepare('select * from team').iterate();

      rows.next();
      const during = await client.get('/teams/1');
      rows.return();

      expect([during.status, (await rename(client)).status]).toEqual([200, 200]);
    });

    it('answers reads while a write waits', async () => {
      const client = await start();

      other.exec('begin immediate');

      const write = rename(client);

      await pause(20);
      expect(idsOf(await client.get('/teams?filter[name]=red'))).toEqual(['1']);
      other.exec('commit');
      expect((await write).status).toBe(200);
    });

    it("keeps it out between a request's first read and its write", async () => {
      const client = await start();
      const attempts = [];

      dataSource.subscribers.push({
        beforeUpdate() {
          try {
            other.exec("insert into team (name) values ('theirs')");
          } catch ({ code }) {
            attempts.push(code);
          }
        },
      });

      expect((await rename(client)).status).toBe(200);
      expect(attempts).toEqual(['SQLITE_BUSY']);
    });

    it('gives up when the time runs out, and leaves the connection as it was', async () => {
      const client = await start({ databaseTime: 500 });
      const before = await dataSource.query('pragma busy_timeout');

      other.exec('begin immediate');
      expect((await rename(client)).status).toBe(503);
      other.exec('commit');

      expect(await dataSource.query('pragma busy_timeout')).toEqual(before);
      expect((await rename(client)).status).toBe(200);
    });
  });
});
