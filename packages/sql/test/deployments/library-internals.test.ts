// These fail when a library changes a part that the store uses and the library does not document.

import { CamelCasePlugin } from 'kysely';
import pg from 'pg';

import { describeDatabase } from '../../../testing/test/support/databases';
import { pluginsOf } from '../../src/drivers/kysely/plugins';
import { Batch } from '../../src/drivers/postgres/batch';
import {
  cancelStatement,
  prepareValueOf,
  processIdOf,
  submitQuery,
} from '../../src/drivers/postgres/pg-internals';
import { kyselyOn } from '../support/kysely';

describeDatabase('postgres', "pg's internals", (database) => {
  let client: pg.Client;

  beforeEach(async () => {
    client = new pg.Client(await database.createUrl());
    await client.connect();
  });

  afterEach(() => client.end());

  test("give a client's process id", async () => {
    const { rows } = await client.query('select pg_backend_pid() as id');

    expect(processIdOf(client)).toBe(rows[0].id);
  });

  test('prepare, bind and run a custom query, and call back', async () => {
    const resolve = jest.fn();
    const values = [prepareValueOf(pg)([1, 2])];
    const statement = { text: 'select unnest($1::int[])', values, name: 'a', resolve, reject() {} };

    await new Promise((done) => submitQuery(client, new Batch([statement], new Map()), done));

    expect(resolve).toHaveBeenCalledWith({ rows: [['1'], ['2']], changes: 2 });
  });

  test('cancel a statement', async () => {
    let code;

    client.query('select pg_sleep(600)').catch((error) => (code = error.code));

    // A request that arrives before the statement cancels nothing.
    while (!code) await cancelStatement(client);

    expect(code).toBe('57014');
  });
});

describeDatabase('sqlite', "Kysely's internals", (database) => {
  test("list an instance's plugins", async () => {
    const plugin = new CamelCasePlugin();

    expect(pluginsOf(kyselyOn(await database.createUrl(), { plugins: [plugin] }))).toEqual([
      plugin,
    ]);
  });
});
