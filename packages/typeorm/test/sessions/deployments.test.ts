import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { typeormStore } from '@resourcery/typeorm';
import { createRouter } from '@resourcery/router';
import { testClient } from '@resourcery/testing';
import { DataSource, EntitySchema } from 'typeorm';

import { describePgBouncer } from '../../../sql/test/support/pgbouncer';
import { describeRowSecurity, Doc } from '../../../sql/test/support/row-security';
import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { change, creation } from '../support/data-sources';

const ID = { type: 'int', primary: true, generated: true } as const;
const sources: DataSource[] = [];

afterEach(() => Promise.all(sources.splice(0).map((source) => source.destroy())));

async function storeOn(url: string, entity: object) {
  const entities = [new EntitySchema(entity as never)];
  const source = new DataSource({ type: 'postgres', url, entities, installExtensions: false });

  sources.push(source);

  return typeormStore(await source.initialize());
}

describeRowSecurity('TypeORM', (url) =>
  storeOn(url, {
    name: 'Doc',
    target: Doc,
    tableName: 'docs',
    columns: { id: ID, state: { type: 'text', nullable: true } },
    relations: {
      links: {
        type: 'many-to-many',
        target: 'Doc',
        joinTable: {
          name: 'docs_links',
          joinColumn: { name: 'owner_id' },
          inverseJoinColumn: { name: 'member_id' },
        },
      },
    },
  }),
);

@Resource('readings')
class Reading {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'number' }) value?: number;
  @Attribute({ type: 'datetime', readOnly: true }) made?: Date;
}

const TABLE =
  'create table readings (id serial primary key, value float8, made timestamp default now())';

async function serveReadings(url: string, options = {}) {
  const store = await storeOn(url, {
    name: 'Reading',
    target: Reading,
    tableName: 'readings',
    columns: {
      id: ID,
      value: { type: 'float8', nullable: true },
      made: { type: 'timestamp', createDate: true },
    },
  });

  return testClient(await createRouter({ resources: [Reading], store, onError() {}, ...options }));
}

describeDatabase('postgres', 'a trigger that turns a delete into an update', ({ createUrl }) => {
  it('is not mistaken for a policy', async () => {
    const url = await createUrl();

    await runSql(
      url,
      `${TABLE}; insert into readings (value) values (1);
      create function keep() returns trigger language plpgsql as
        'begin update readings set value = 0 where id = old.id; return null; end';
      create trigger keep before delete on readings for each row execute function keep()`,
    );

    expect((await (await serveReadings(url)).delete('/readings/1')).status).toBe(204);
    expect(await runSql(url, 'select value from readings')).toEqual([{ value: 0 }]);
  });
});

describePgBouncer('the TypeORM store', (createUrls) => {
  test.each([
    ["timezone = 'Pacific/Chatham'"],
    ['extra_float_digits = 0'],
    ["DateStyle = 'German'"],
  ])('gives exact values under %s', async (setting) => {
    const { url, direct } = await createUrls();
    const value = 0.30000000000000004;

    await runSql(
      direct,
      `${TABLE}; alter database ${new URL(url).pathname.slice(1)} set ${setting}`,
    );

    const api = await serveReadings(url);
    const created = await api.post<{ attributes: Record<string, string> }>(
      '/readings',
      creation('readings', { value }),
    );
    const { attributes } = (await api.get<{ attributes: Record<string, string> }>('/readings/1'))
      .body.data!;

    expect(attributes).toEqual(created.body.data!.attributes);
    expect(attributes.value).toBe(value);
    expect(Math.abs(Date.parse(attributes.made) - Date.now())).toBeLessThan(1_800_000);
  });

  test.each([
    ['a read', (api) => api.get('/readings')],
    ['a write', (api) => api.patch('/readings/1', change('readings', 1, { value: 1 }))],
  ])('cancels %s when its time is up', async (_, request) => {
    const { url, direct } = await createUrls();
    const sleepers =
      "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";

    await runSql(
      direct,
      `${TABLE}; insert into readings default values; alter table readings rename to stored;
      create view readings as select * from stored where pg_sleep(600)::text = ''`,
    );

    const api = await serveReadings(url, { limits: { databaseTime: 1000 } });

    expect((await request(api)).body.errors).toMatchObject([{ code: 'limit-exceeded' }]);

    // Left alone, it would outlast the test.
    while ((await runSql(direct, sleepers)).length > 0);
  });
});
