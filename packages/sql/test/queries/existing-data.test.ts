import { defineResource, type AttributeType } from '@resourcery/core';

import {
  describeDatabase,
  describeEachDatabase,
  runSql,
  type Database,
} from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { serve, type Api } from '../support/serve';

/** Serves a table that someone else made and filled. The values are SQL, and the ids count from 1. */
async function serveColumn(
  database: Database,
  column: string,
  type: AttributeType,
  values: string[],
  { setup = '', borrows = false } = {},
) {
  class Thing {}

  defineResource(Thing, {
    type: 'things',
    id: { type: 'integer', client: 'required' },
    attributes: { value: { type } },
  });

  const url = await database.createUrl();
  const rows = values.map((value, index) => `(${index + 1}, ${value})`).join(', ');

  await runSql(
    url,
    `${setup} create table things (id int primary key, value ${column}); insert into things values ${rows}`,
  );

  return serve([Thing], borrows ? { db: kyselyOn(url) } : { url });
}

async function walk(api: Api, sort: string) {
  const ids = [];

  for (
    let next: unknown = `/things?sort=${sort}&page[size]=1&page[after]=`;
    next && ids.length < 20;
  ) {
    const { body } = await api.get<{ id: string }[]>(next as string);

    ids.push(...body.data!.map(({ id }) => id));
    next = body.links?.next;
  }

  return ids;
}

const BLIND_COLLATION = `create collation blind (provider = icu, locale = '@colStrength=primary', deterministic = false);`;

describeEachDatabase('existing data', (database) => {
  test('is matched exactly under a collation that ignores case', async () => {
    const column = {
      sqlite: 'text collate nocase',
      postgres: 'text collate blind',
      mariadb: 'varchar(9) collate utf8mb3_general_ci',
    }[database.name];
    const setup = database.name === 'postgres' ? BLIND_COLLATION : '';
    const api = await serveColumn(
      database,
      column,
      'string',
      ["'ete'", "'ETE'", "'été'", "'ete '", "'ÉTÉ'"],
      { setup },
    );

    expect(await api.ids('/things?filter[value]=ete')).toEqual(['1']);
    expect(await api.ids('/things?filter[value][in]=ETE,été,😀')).toEqual(['2', '3']);
    expect(await api.ids('/things?filter[value][ne]=ete')).toEqual(['2', '3', '4', '5']);
    expect(await api.ids('/things?filter[value][endswith]=te')).toEqual(['1']);
    expect(await api.ids('/things?filter[value][iexact]=Été')).toEqual(['3', '5']);
    expect(await walk(api, 'value')).toEqual(await api.ids('/things?sort=value'));
  });

  test('is compared exactly with a decimal that its column could not hold', async () => {
    const api = await serveColumn(database, 'numeric(10,2)', 'decimal', ['1.98', '2', '10']);
    const zeros = '0'.repeat(25);

    expect(await api.ids(`/things?filter[value]=1.98${zeros}1`)).toEqual([]);
    expect(await api.ids(`/things?filter[value][lt]=1.98${zeros}1`)).toEqual(['1']);
    expect(await api.ids(`/things?filter[value][gte]=1.98${zeros}1`)).toEqual(['2', '3']);
    expect(await api.ids(`/things?filter[value][gt]=1.97${'9'.repeat(25)}`)).toEqual([
      '1',
      '2',
      '3',
    ]);
    expect(await api.ids(`/things?filter[value][lt]=1${zeros}`)).toEqual(['1', '2', '3']);
  });

  test("that the model's type cannot express is a fault, not a guess", async () => {
    const api = await serveColumn(database, 'bigint', 'integer', ['9007199254740993']);

    expect((await api.get('/things/1')).status).toBe(500);
  });
});

describeDatabase('sqlite', 'datetimes in several spellings', (database) => {
  test.each(['datetime', 'datetime_text'])(
    'filter and sort by their instant in a %s column',
    async (column) => {
      const api = await serveColumn(database, column, 'datetime', [
        "'2021-01-01 12:00:00'",
        "'2021-01-01T06:00:00.000Z'",
        "'2021-01-01T13:00:00+02:00'",
        "'2021-01-01'",
        "'2021-01-01T12:00:00Z'",
        'null',
      ]);

      expect(await api.attributes('/things/1')).toEqual({ value: '2021-01-01T12:00:00.000Z' });
      expect(await api.ids('/things?filter[value]=2021-01-01T12:00:00Z')).toEqual(['1', '5']);
      expect(await api.ids('/things?filter[value][gt]=2021-01-01T06:00:00Z')).toEqual([
        '1',
        '3',
        '5',
      ]);
      expect(await walk(api, 'value')).toEqual(['4', '2', '3', '1', '5', '6']);
    },
  );

  test('do not include text that is no date', async () => {
    const api = await serveColumn(database, 'datetime', 'datetime', ["'last week'"]);

    expect((await api.get('/things/1')).status).toBe(500);
  });
});

// The test servers run at +05:30.
for (const [name, zoned, plain] of [
  ['postgres', 'timestamptz', 'timestamp'],
  ['mariadb', 'timestamp(6) null', 'datetime(6)'],
] as const) {
  describeDatabase(name, 'datetimes on a server outside UTC', (database) => {
    test.each([
      [zoned, false, '2024-04-08T02:30:05.000Z'],
      [zoned, true, '2024-04-08T02:30:05.000Z'],
      [plain, false, '2024-04-08T08:00:05.000Z'],
      [plain, true, '2024-04-08T08:00:05.000Z'],
    ])('are right in %s (own Kysely: %s)', async (column, borrows, value) => {
      const api = await serveColumn(database, column, 'datetime', ["'2024-04-08 08:00:05'"], {
        borrows,
      });

      expect(await api.attributes('/things/1')).toEqual({ value });
      expect(await api.ids(`/things?filter[value]=${value}`)).toEqual(['1']);
    });

    test('are filtered by the millisecond that they show', async () => {
      const values = ['122999', '123000', '123456', '123999', '124000'];
      const stored = values.map((digits) => `'2024-04-08 10:00:00.${digits}'`);
      const api = await serveColumn(database, plain, 'datetime', stored);
      const shown = '2024-04-08T10:00:00.123Z';
      const others = Array.from({ length: 60 }, (_, day) => new Date(day * 86_400_000).toJSON());
      const ids = (filter: string) => api.ids(`/things?filter[value]${filter}`);

      expect(await api.attributes('/things/3')).toEqual({ value: shown });
      expect(await ids(`=${shown}`)).toEqual(['2', '3', '4']);
      expect(await ids(`[ne]=${shown}`)).toEqual(['1', '5']);
      expect(await ids(`[lt]=${shown}`)).toEqual(['1']);
      expect(await ids(`[lte]=${shown}`)).toEqual(['1', '2', '3', '4']);
      expect(await ids(`[gt]=${shown}`)).toEqual(['5']);
      expect(await ids(`[gte]=${shown}`)).toEqual(['2', '3', '4', '5']);
      expect(await ids(`[in]=${shown},${others[0]}`)).toEqual(['2', '3', '4']);
      expect(await ids(`[in]=${shown},${others}`)).toEqual(['2', '3', '4']);
    });

    test('are walked once each, though they differ by a microsecond', async () => {
      const values = [3, 1, 2].map((digit) => `'2024-04-08 08:00:05.00000${digit}'`);
      const api = await serveColumn(database, zoned, 'datetime', values);

      expect(await walk(api, 'value')).toEqual(['2', '3', '1']);
      expect(await walk(api, '-value')).toEqual(['1', '3', '2']);
    });
  });
}
