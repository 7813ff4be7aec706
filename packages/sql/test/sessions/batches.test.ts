import { mapping, sqlStore } from '@resourcery/sql';
import { sql } from 'kysely';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { open, READ, WRITE } from '../support/open';
import { Keeper, ZOO } from '../support/zoo';

describeDatabase('postgres', 'statements that travel together', (database) => {
  /** A store with one keeper and one connection, so that each step meets what the last one left. */
  async function alone(options = {}, parameters = '') {
    const url = await database.createUrl();
    const store = sqlStore({
      url: url + parameters,
      createTables: true,
      pool: { size: 1 },
      ...options,
    });
    const zoo = await open(store, ZOO);

    await zoo.insert('keepers', { email: 'a', hiredAt: '2020-01-01T00:00:00.000Z' });

    return { ...zoo, url };
  }

  test('fail together for the reason of the one at fault, and write nothing', async () => {
    const zoo = await alone();
    const schema = zoo.schema('keepers');
    const session = await zoo.connection.begin(WRITE);

    const outcomes = await Promise.all(
      ['b', 'a', 'c'].map((email) =>
        session
          .insert(undefined, { schema, values: { email } })
          .catch((error) => error.member.property),
      ),
    );

    expect(outcomes).toEqual(['email', 'email', 'email']);
    await expect(session.commit()).rejects.toMatchObject({ failure: 'duplicate' });
    expect(await zoo.ids('keepers')).toEqual(['1']);
  });

  test('write nothing if the server hangs up in their midst', async () => {
    const operators = { hangUp: () => sql`pg_terminate_backend(pg_backend_pid())` };
    const zoo = await alone({ operators });

    const outcome = zoo.write((session) =>
      Promise.all([
        session.insert(undefined, { schema: zoo.schema('keepers'), values: {} }),
        session.find(zoo.query('keepers', { id: { hangUp: 1 } })),
      ]),
    );

    await expect(outcome).rejects.toMatchObject({ failure: 'unavailable' });
    expect(await zoo.ids('keepers')).toEqual(['1']);
  });

  test('take the values that pg takes, and refuse the others without harm', async () => {
    const operators = {
      since: (column, year) => sql`${column} >= ${new Date(`${year}`.slice(0, 4))}`,
      json: () => sql`${{ a: 1 }}::jsonb @> '{"a":1}' and ${Buffer.of(255)}::bytea = '\\xff'`,
      unspeakable: () => sql`${{ a: 1n }}::jsonb is null`,
    };
    const zoo = await alone({ operators });

    expect(await zoo.ids('keepers', { hiredAt: { since: '2019-06-01' } })).toEqual(['1']);
    expect(await zoo.ids('keepers', { hiredAt: { since: '2021-06-01' } })).toEqual([]);
    await expect(zoo.ids('keepers', { id: { unspeakable: 1 } })).rejects.toThrow('BigInt');
    expect(await zoo.ids('keepers', { id: { json: 1 } })).toEqual(['1']);
  });

  test('do not pile up on a connection when they fail', async () => {
    const operators = {
      fails: (column, n) => sql`${sql.lit(n)} / (${column} - 1) = 0`,
      crowded: () => sql`(select count(*) from pg_prepared_statements) > 1001`,
    };
    const zoo = await alone({ operators });

    for (let n = 0; n < 1010; n++) {
      await expect(zoo.ids('keepers', { id: { fails: n } })).rejects.toMatchObject({
        failure: 'query',
      });
    }

    expect(await zoo.ids('keepers', { id: { crowded: 1 } })).toEqual([]);
  });

  test('are prepared again after a migration has outdated them', async () => {
    const zoo = await alone();

    await runSql(zoo.url, 'alter table keepers alter email type int using 1');
    await zoo.insert('keepers', { email: '2', hiredAt: null }).catch(() => {});

    expect((await zoo.insert('keepers', { email: '3', hiredAt: null })).values.email).toBe('3');
  });

  test("run out of time under the URL's query_timeout, and only while they run", async () => {
    const nap = { type: 'integer', value: () => sql`length(pg_sleep(3)::text)` } as const;
    const mappings = [mapping(Keeper, { sortKeys: { nap } })];
    const zoo = await alone({ mappings }, '&query_timeout=1500');
    const session = await zoo.connection.begin(READ);

    await expect(session.find(zoo.query('keepers', undefined, 'nap'))).rejects.toMatchObject({
      failure: 'timeout',
    });
    expect(await zoo.ids('keepers')).toEqual(['1']);
  });
});
