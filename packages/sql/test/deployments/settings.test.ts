import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Kysely, MysqlDialect, sql } from 'kysely';
import mysql from 'mysql2';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { startOwnMariadb } from '../support/own-mariadb';
import { describePgBouncer } from '../support/pgbouncer';
import { serve } from '../support/serve';

@Resource('readings')
class Reading {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'number' }) value?: number;
  @Attribute({ type: 'string' }) span?: string;
  @Attribute({ type: 'date' }) day?: string;
  @Attribute({ type: 'datetime', readOnly: true }) made?: Date;
}

const VALUES = [0.30000000000000004, 0.3000000000000001, 0.30000000000000016];

/** Writes readings, and checks that they come back exactly, page by page, with the right default. */
async function expectExactValues(store, span: string) {
  const api = await serve([Reading], store);
  const seen: Record<string, unknown>[] = [];

  for (const value of VALUES) {
    const { body } = await api.create('readings', { value, span, day: '2024-02-01' });

    expect(body.data).toMatchObject({ attributes: { value } });
  }

  for (let next: unknown = '/readings?sort=value&page[size]=1'; next && seen.length < 9;) {
    const { body } = await api.get<{ attributes: Record<string, unknown> }[]>(next as string);

    seen.push(...body.data!.map(({ attributes }) => attributes));
    next = body.links?.next;
  }

  expect(seen).toMatchObject(VALUES.map((value) => ({ value, span, day: '2024-02-01' })));
  expect(await api.ids('/readings')).toHaveLength(3);

  // The test servers are five and a half hours from UTC.
  expect(Math.abs(Date.parse(seen[0]!.made as string) - Date.now())).toBeLessThan(1_800_000);
}

const TABLE = `create table readings (id serial primary key, value float8, span interval, day date,
  made timestamp default now())`;

const ODD_SETTINGS = [
  'extra_float_digits=0',
  'DateStyle=German',
  'IntervalStyle=iso_8601',
  'bytea_output=escape',
  'default_transaction_isolation=serializable',
];

const WAYS = [
  ['a URL', (url) => ({ url })],
  ['prepare: false', (url) => ({ url, pool: { prepare: false } })],
  ['Kysely', (url) => ({ db: kyselyOn(url) })],
] as const;

describeDatabase('postgres', "the server's settings change no value", (database) => {
  test.each(WAYS)('with %s, outside UTC', async (_, target) => {
    const url = await database.createUrl();

    await runSql(url, TABLE);
    await expectExactValues(target(url), '1 day');
  });

  test.each(WAYS)('with %s, under other output formats', async (_, target) => {
    const url = await database.createUrl();
    const options = ODD_SETTINGS.map((setting) => ` -c ${setting}`).join('');

    await runSql(url, TABLE);
    await expectExactValues(target(url + encodeURIComponent(options)), 'P1D');
  });
});

describePgBouncer("the server's settings change no value", (createUrls) => {
  test.each(WAYS)('with %s', async (_, target) => {
    const { url, direct } = await createUrls();
    const name = new URL(direct).pathname.slice(1);

    await runSql(direct, TABLE);
    for (const setting of ODD_SETTINGS) {
      await runSql(direct, `alter database ${name} set ${setting}`);
    }

    await expectExactValues(target(url), 'P1D');
  });
});

describeDatabase('mariadb', "the server's settings change no value", (database) => {
  const table = `create table readings (id int auto_increment primary key, value double, span text,
    day date, made datetime(3) default now(3))`;

  test('with Kysely, outside UTC', async () => {
    const url = await database.createUrl();

    await runSql(url, table);
    await expectExactValues({ db: kyselyOn(url) }, '');
  });

  describe('under other modes and limits', () => {
    let url: string;

    beforeAll(async () => {
      url = await startOwnMariadb(['--sql-mode=EMPTY_STRING_IS_NULL', '--completion-type=RELEASE']);
      await runSql(url, 'set global sql_select_limit = 2, global sql_auto_is_null = 1');
    });

    beforeEach(() => runSql(url, `drop table if exists readings; ${table}`));

    test('with a URL', () => expectExactValues({ url }, ''));

    test("with Kysely, whose connection keeps the application's settings", async () => {
      const pool = mysql.createPool({ uri: url, connectionLimit: 1 });
      const db = new Kysely({ dialect: new MysqlDialect({ pool: pool as never }) });
      const state = sql`select @@sql_mode, @@time_zone, @@sql_select_limit, @@completion_type, @@autocommit`;

      try {
        const before = await state.execute(db);

        await expectExactValues({ db }, '');

        expect(await state.execute(db)).toEqual(before);
      } finally {
        await db.destroy();
      }
    });
  });
});
