import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

import { mapping, sqlStore } from '@resourcery/sql';
import { conformanceCases } from '@resourcery/testing';
import { sql } from 'kysely';
import pg from 'pg';

import { runSql } from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { open, READ, WRITE } from '../support/open';
import { describePgBouncer } from '../support/pgbouncer';
import { serve } from '../support/serve';
import { Keeper, ZOO } from '../support/zoo';

const SLEEPERS =
  "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";

describePgBouncer('two processes that share server connections', (createUrls) => {
  let url: string;
  let second: Promise<{ stdout: string }>;

  beforeAll(async () => {
    ({ url } = await createUrls());

    const script = join(__dirname, '../support/second-process.mjs');

    second = promisify(execFile)(process.execPath, [script, url]);
    second.catch(() => {});
  });

  afterAll(() => second.catch(() => {}), 300_000);

  const cases = conformanceCases({
    async createStore() {
      await runSql(url, 'drop schema public cascade; create schema public');

      return sqlStore({ url, createTables: true });
    },
  });

  for (const { name, run } of cases) it(name, run);

  test('the second process conforms too', async () => {
    expect(Number((await second).stdout)).toBeGreaterThan(cases.length / 2);
  }, 300_000);
});

describePgBouncer('a store behind a transaction pooler', (createUrls) => {
  test('leaves no setting and no prepared statement on a shared connection', async () => {
    const { url } = await createUrls();
    const zoo = await open(sqlStore({ url, createTables: true }), ZOO);

    await zoo.insert('keepers');
    await zoo.ids('keepers');

    // Nothing has overlapped, so PgBouncer has opened only one.
    const state = `select current_setting('TimeZone') as zone, current_setting('extra_float_digits') as digits,
      (select count(*)::int from pg_prepared_statements) as prepared`;

    expect(await runSql(url, state)).toEqual([{ zone: 'Asia/Kolkata', digits: '1', prepared: 0 }]);
  });

  test('names pool.prepare when prepared statements were asked for and are lost', async () => {
    const { url } = await createUrls();
    const errors: Error[] = [];
    const api = await serve(
      ZOO,
      { url, createTables: true, pool: { prepare: true, size: 1 } },
      { onError: (error) => void errors.push(error as Error) },
    );

    expect((await api.get('/keepers')).status).toBe(200);

    // Another client takes the server connection that has the statement.
    const other = new pg.Client(url);

    await other.connect();
    await other.query('begin');

    const { status } = await api.get('/keepers').finally(() => other.end());

    expect([status, errors[0]?.message]).toEqual([500, expect.stringContaining('pool.prepare')]);
  });

  test.each([
    ['a read', (url) => ({ url }), { ...READ, timeout: 500 }],
    ['a write', (url) => ({ url }), { ...WRITE, timeout: 500 }],
    [
      'a read with prepare: false',
      (url) => ({ url, pool: { prepare: false } }),
      { ...READ, timeout: 500 },
    ],
    ['a read under query_timeout', (url) => ({ url: `${url}?query_timeout=3000` }), READ],
    ['a read on Kysely', (url) => ({ db: kyselyOn(url) }), { ...READ, timeout: 500 }],
    ['a write on Kysely', (url) => ({ db: kyselyOn(url) }), { ...WRITE, timeout: 500 }],
  ])('cancels %s when its time is up', async (_, target, options) => {
    const { url, direct } = await createUrls();
    const slow = { type: 'integer', value: () => sql`length(pg_sleep(600)::text)` } as const;
    const mappings = [mapping(Keeper, { sortKeys: { slow } })];
    const zoo = await open(sqlStore({ ...target(url), mappings, createTables: true }), ZOO);

    await zoo.insert('keepers');

    const session = await zoo.connection.begin(options);
    const query = { ...zoo.query('keepers', undefined, 'slow'), withPositions: true };

    await expect(session.find(query)).rejects.toMatchObject({ failure: 'timeout' });
    await session.rollback();

    // Left alone, it would outlast the test.
    while ((await runSql(direct, SLEEPERS)).length > 0);

    expect(await zoo.ids('keepers')).toEqual(['1']);
  });
});
