import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';

import { mapping, sqlStore } from '@resourcery/sql';
import { sql } from 'kysely';
import mysql from 'mysql2/promise';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { open, READ } from '../support/open';
import { startOwnMariadb } from '../support/own-mariadb';
import { Keeper, ZOO } from '../support/zoo';

const SLEEPERS = "select id from information_schema.processlist where state = 'User sleep'";

describeDatabase('mariadb', 'a time-out behind a load balancer', () => {
  test("stops the store's statement, and not the thread with its id on another server", async () => {
    const [ours, theirs] = await Promise.all([startOwnMariadb(), startOwnMariadb()]);

    await runSql(theirs, `create database ${new URL(ours).pathname.slice(1)}`);

    // The store's one connection goes to the first server, and the next two to the second.
    const route = [ours, theirs, theirs];
    const balancer = createServer((client) => {
      const upstream = connect(Number(new URL(route.shift() ?? ours).port), '127.0.0.1');

      for (const socket of [client, upstream]) socket.on('error', () => {});

      client.pipe(upstream).pipe(client);
      client.on('close', () => upstream.destroy());
    });

    await once(balancer.listen(0, '127.0.0.1'), 'listening');

    // Strangers on the second server take every id that the store's connection could get.
    const strangers = await Promise.all(
      Array.from({ length: 40 }, () => mysql.createConnection(theirs)),
    );

    try {
      for (let count = 0; count < 10; count++) await runSql(ours, 'select 1');

      const url = Object.assign(new URL(ours), { port: (balancer.address() as AddressInfo).port });
      const slow = { type: 'integer', value: () => sql`sleep(600)` } as const;
      const id = { type: 'integer', value: () => sql`connection_id()` } as const;
      const mappings = [mapping(Keeper, { sortKeys: { slow, thread: id } })];
      const store = sqlStore({ url: url.href, mappings, createTables: true, pool: { size: 1 } });
      const zoo = await open(store, ZOO);
      const sortedBy = (key) => ({ ...zoo.query('keepers', undefined, key), withPositions: true });

      await zoo.insert('keepers');

      const [row] = await zoo.find(sortedBy('thread'));
      const session = await zoo.connection.begin({ ...READ, timeout: 300 });

      expect(strangers.map(({ threadId }) => threadId)).toContain(row!.position![0]);
      await expect(session.find(sortedBy('slow'))).rejects.toMatchObject({ failure: 'timeout' });

      while ((await runSql(ours, SLEEPERS)).length > 0);

      expect(route).toEqual([]);
      await Promise.all(strangers.map((stranger) => stranger.ping()));
    } finally {
      for (const stranger of strangers) stranger.destroy();

      balancer.close();
    }
  }, 120_000);
});
