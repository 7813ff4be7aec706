import { sqlStore } from '@resourcery/sql';
import Sqlite from 'better-sqlite3';

import {
  describeDatabase,
  describeEachDatabase,
  runSql,
} from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { open, WRITE, type Opened } from '../support/open';
import { ZOO } from '../support/zoo';

async function startInsert({ connection, schema }: Opened, values = {}) {
  const session = await connection.begin(WRITE);

  await session.insert(undefined, { schema: schema('keepers'), values });

  return session;
}

async function expectIsolation(zoo: Opened, name = 'Ann') {
  const session = await startInsert(zoo, { name });

  expect(await zoo.ids('keepers')).toEqual([]);
  await session.commit();
  expect(await zoo.ids('keepers')).toEqual(['1']);
}

describeEachDatabase('an open transaction', (database) => {
  test('neither shows its rows nor holds up a read', async () => {
    await expectIsolation(await open(await database.createStore(), ZOO));
  });

  test("is not seen through the application's Kysely instance, which outlives the store", async () => {
    const db = kyselyOn(await database.createUrl());
    const zoo = await open(sqlStore({ db, createTables: true }), ZOO);
    const session = await startInsert(zoo);
    const reading = zoo.ids('keepers');

    await session.rollback();
    expect(await reading).toEqual([]);

    await zoo.connection.close();
    expect(await (await open(sqlStore({ db }), ZOO)).ids('keepers')).toEqual([]);
  });

  test('is waited for by close, after which the store is unavailable', async () => {
    const url = await database.createUrl();
    const zoo = await open(sqlStore({ url, createTables: true }), ZOO);
    const session = await startInsert(zoo);
    const closing = zoo.connection.close();

    await expect(zoo.ids('keepers')).rejects.toMatchObject({ failure: 'unavailable' });
    await session.commit();
    await closing;

    expect(await runSql(url, 'select id from keepers')).toHaveLength(1);
  });
});

describeDatabase('sqlite', 'SQLite', (database) => {
  test('isolates in sqlite::memory: too, which each store has to itself', async () => {
    const store = sqlStore({ url: 'sqlite::memory:', createTables: true });

    await expectIsolation(await open(store, ZOO));
    await expectIsolation(await open(store, ZOO));
  });

  test("keeps an existing file's journal mode, and reads beside a large write", async () => {
    const url = await database.createUrl();

    await runSql(url, 'create table other (id int)');
    await expectIsolation(
      await open(sqlStore({ url, createTables: true }), ZOO),
      'x'.repeat(20_000_000),
    );

    expect(await runSql(url, 'pragma journal_mode')).toEqual([{ journal_mode: 'delete' }]);
  });

  test('is unavailable while another process writes, and waits without blocking', async () => {
    const url = await database.createUrl();
    const hasty = await open(sqlStore({ url, createTables: true, pool: { wait: 30 } }), ZOO);
    const patient = await open(sqlStore({ url, pool: { wait: 30_000 } }), ZOO);
    const other = new Sqlite(url.slice('sqlite:'.length)).exec('begin immediate');
    const waiting = patient.insert('keepers');

    await expect(hasty.insert('keepers')).rejects.toMatchObject({ failure: 'unavailable' });
    expect(await patient.ids('keepers')).toEqual([]);

    other.close();

    expect((await waiting).id).toBe('1');
    expect((await hasty.insert('keepers')).id).toBe('2');
  });
});
