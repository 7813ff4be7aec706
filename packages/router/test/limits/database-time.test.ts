import { sqlStore } from '@resourcery/sql';

import { describeEachDatabase } from '../../../testing/test/support/databases';
import { holdLock } from '../faults/support';
import { serveBlog } from '../support/blog';
import { add, serverProcess } from '../support/processes';
import { expectLimit } from './support';

describeEachDatabase('the limit on time in the database', (database) => {
  test('ends a batch that waits behind a lock, and undoes it', async () => {
    const url = await database.createUrl();
    const server = await serverProcess({ database: { url }, limits: { databaseTime: 1000 } });
    const update = {
      op: 'update',
      data: { type: 'accounts', id: '1', attributes: { balance: 5 } },
    };

    await server.operations([add('accounts')]);

    const release = await holdLock(url, 'update accounts set name = null');
    const response = await server.operations([add('entries'), update]).finally(release);

    expectLimit(response, 'databaseTime', 503);
    expect(response.headers['retry-after']).toBe('1');
    expect(await server.count('/entries')).toBe(0);
    expect((await server.operations([add('entries'), update])).status).toBe(200);
  });
});

test('a request has 30 seconds in the database by default', async () => {
  const inner = sqlStore({ url: 'sqlite::memory:', createTables: true });
  const timeouts = new Set();

  async function open(schemas) {
    const connection = await inner.open(schemas);
    const begin = (options) => (timeouts.add(options.timeout), connection.begin(options));

    return { ...connection, begin };
  }

  await (await serveBlog({ store: { open } })).client.get('/posts');

  expect([...timeouts]).toEqual([30_000]);
});
