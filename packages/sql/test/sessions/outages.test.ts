import { mapping, sqlStore } from '@resourcery/sql';
import { sql } from 'kysely';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { open, READ, WRITE } from '../support/open';
import { relayTo } from '../support/relay';
import { Keeper, ZOO } from '../support/zoo';

const UNAVAILABLE = { failure: 'unavailable' };

const SERVERS = {
  postgres: {
    sleep: sql`length(pg_sleep(600)::text)`,
    sleepers:
      "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()",
  },
  mariadb: {
    sleep: sql`sleep(600)`,
    sleepers: "select 1 from information_schema.processlist where state = 'User sleep'",
  },
};

for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'a server', (database) => {
    const { sleep, sleepers } = SERVERS[name];

    test.each(['url', 'db'])('has a statement cancelled when its time is up (%s)', async (way) => {
      const url = await database.createUrl();
      const mappings = [
        mapping(Keeper, { sortKeys: { slow: { type: 'integer', value: () => sleep } } }),
      ];
      const zoo = await open(
        sqlStore({
          ...(way === 'url' ? { url } : { db: kyselyOn(url) }),
          mappings,
          createTables: true,
          pool: { size: 1 },
        }),
        ZOO,
      );

      await zoo.insert('keepers');

      const session = await zoo.connection.begin({ ...READ, timeout: 300 });
      const query = { ...zoo.query('keepers', undefined, 'slow'), withPositions: true };

      await expect(session.find(query)).rejects.toMatchObject({ failure: 'timeout' });
      expect(await zoo.ids('keepers')).toEqual(['1']);

      // Left alone, it would outlast the test.
      while ((await runSql(url, sleepers)).length > 0);
    });

    test.each(['url', 'db'])(
      'undoes a write that runs out of time behind a lock (%s)',
      async (way) => {
        const url = await database.createUrl();
        const zoo = await open(
          sqlStore({ ...(way === 'url' ? { url } : { db: kyselyOn(url) }), createTables: true }),
          ZOO,
        );
        const schema = zoo.schema('keepers');

        await zoo.insert('keepers');

        const holder = await zoo.connection.begin(WRITE);
        const late = await zoo.connection.begin({ ...WRITE, timeout: 300 });

        await holder.get(schema, ['1'], true);
        await expect(late.update('1', { schema, values: { age: 1 } })).rejects.toMatchObject({
          failure: 'timeout',
        });
        await late.rollback();
        await holder.commit();

        const [row] = await zoo.write((session) => session.get(schema, ['1'], true));

        expect(row?.values.age).toBeNull();
      },
    );

    test('is unavailable while the pool is exhausted', async () => {
      const zoo = await open(await database.createStore({ pool: { size: 1 } }), ZOO);
      const holder = await zoo.connection.begin(WRITE);
      const reader = await zoo.connection.begin({ ...READ, timeout: 50 });

      await holder.get(zoo.schema('keepers'), ['1'], true);
      await expect(reader.find(zoo.query('keepers'))).rejects.toMatchObject(UNAVAILABLE);
      await holder.rollback();

      expect(await zoo.ids('keepers')).toEqual([]);
    });

    test('is unavailable while it is away, and is found again', async () => {
      const relay = await relayTo(await database.createUrl());
      const zoo = await open(sqlStore({ url: relay.url, createTables: true }), ZOO);
      const interrupted = await zoo.connection.begin(WRITE);

      await interrupted.insert(undefined, { schema: zoo.schema('keepers'), values: {} });
      await zoo.ids('keepers');
      await relay.cut();

      await expect(zoo.ids('keepers')).rejects.toMatchObject(UNAVAILABLE);
      await expect(zoo.insert('keepers')).rejects.toMatchObject(UNAVAILABLE);
      await expect(interrupted.commit()).rejects.toMatchObject(UNAVAILABLE);
      await expect(open(sqlStore({ url: relay.url }), ZOO)).rejects.toThrow(
        /could not be opened.*ECONNREFUSED/,
      );

      await relay.mend();

      expect(await zoo.ids('keepers')).toEqual([]);
    });

    test('leaves plain reads to a replica, for as long as that answers', async () => {
      const copy = await database.createUrl();

      await (
        await open(sqlStore({ url: copy, createTables: true }), ZOO)
      ).insert('keepers', {}, '7');

      const relay = await relayTo(copy);
      const zoo = await open(await database.createStore({ replicas: [relay.url] }), ZOO);

      await zoo.insert('keepers');

      const pinned = await zoo.connection.begin({ ...READ, primary: true });

      expect(await zoo.ids('keepers')).toEqual(['7']);
      expect(await pinned.find(zoo.query('keepers'))).toMatchObject([{ id: '1' }]);

      await relay.cut();

      expect(await zoo.ids('keepers')).toEqual(['1']);
    });
  });
}

describeDatabase('postgres', 'prepared statements', (database) => {
  test.each([
    [undefined, ['1']],
    [true, ['1']],
    [false, []],
  ])('are kept on the connection if prepare is %s', async (prepare, expected) => {
    const operators = { prepared: () => sql`exists (select from pg_prepared_statements)` };
    const zoo = await open(await database.createStore({ operators, pool: { prepare } }), ZOO);

    await zoo.insert('keepers');

    expect(await zoo.ids('keepers', { id: { prepared: 1 } })).toEqual(expected);
  });
});
