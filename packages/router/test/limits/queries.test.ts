import {
  describeDatabase,
  describeEachStore,
  runSql,
} from '../../../testing/test/support/databases';
import { serveBlog } from '../support/blog';
import { add, serverProcess, times } from '../support/processes';
import { expectLimit, MIB } from './support';

const json = (filter) => `/accounts?filter=${encodeURIComponent(JSON.stringify(filter))}`;
const named = (val) => ({ name: 'name', op: 'eq', val });

describeEachStore(
  'the default limits on a query, in a process with a capped heap',
  (backend) => {
    let server;

    beforeAll(async () => {
      const database = backend.name === 'memory' ? undefined : { url: await backend.createUrl() };

      server = await serverProcess({ database, heap: 256, maxHeaderSize: 2 * MIB });
      await server.operations(times(3, (index) => add('accounts', { name: `n${index}` })));
    });

    const deepPath = (length) => times(length, (index) => (index % 2 ? 'parent' : 'children'));

    /** Paths that differ in their last step, so that each is one more edge. */
    const edges = (count) =>
      times(count, (index) =>
        [...(index + 2).toString(2).slice(1)].map((bit) => ['parent', 'children'][bit]).join('.'),
      );

    const negated = (depth) => (depth === 0 ? named('n0') : { not: negated(depth - 1) });

    test.each([
      ['pageSize', 1000, 10 ** 15, (size) => `/accounts?page[size]=${size}`, 3],
      ['includeDepth', 6, 10_000, (depth) => `/accounts?include=${deepPath(depth).join('.')}`, 3],
      ['includeEdges', 30, 126, (count) => `/accounts?include=${edges(count)}`, 3],
      [
        'filterConditions',
        200,
        1500,
        (count) => json({ or: times(count, (n) => named(`n${n}`)) }),
        3,
      ],
      ['filterDepth', 12, 60, (depth) => json(negated(depth)), 1],
      [
        'filterDepth',
        12,
        10_000,
        (depth) => `/accounts?filter[${deepPath(depth).join('.')}.name]=n`,
        0,
      ],
      [
        'filterValues',
        2000,
        20_000,
        (count) => `/accounts?filter[id]=${times(count, (n) => n + 2)}`,
        2,
      ],
      ['url', 128 * 1024, MIB, (length) => '/accounts?filter[name]='.padEnd(length, 'x'), 0],
    ])('%s can be %d', async (limit, most, farOver, urlFor, count) => {
      const { status, body } = await server.get(urlFor(most));

      expect([status, body.meta?.count]).toEqual([200, count]);
      expectLimit(await server.get(urlFor(most + 1)), limit);
      expectLimit(await server.get(urlFor(farOver)), limit);
    });

    test('filters cannot multiply their depth by their number', async () => {
      const deep = { name: `${deepPath(10).join('.')}.name`, val: 'n' };

      expectLimit(await server.get(json(times(21, () => deep))), 'filterConditions');
    });

    test('a filter that is deeper than JSON may be is refused unread', async () => {
      expectLimit(await server.get(`/accounts?filter=${'['.repeat(100_000)}`), 'jsonDepth');
    });
  },
  { needs: 'server process' },
);

describeDatabase('postgres', 'the default limit on resources', (database) => {
  let server;
  let url;

  const addEntries = (count) =>
    runSql(
      url,
      `insert into entries (account_id, amount) select 1, 1 from generate_series(1, ${count})`,
    );

  beforeAll(async () => {
    url = await database.createUrl();
    server = await serverProcess({ database: { url }, heap: 256 });
    await server.operations([add('accounts', { name: 'Before' })]);
  });

  test('a response can have 50,000, and far more are never loaded', async () => {
    await addEntries(49_999);

    expect((await server.get('/accounts/1?include=entries')).body.included.length).toBe(49_999);

    await addEntries(1);
    expectLimit(await server.get('/accounts/1?include=entries'), 'resources');

    // The rows alone would take more than the heap.
    await runSql(
      url,
      `insert into entries (account_id, batch) select 1, repeat('x', 1900) from generate_series(1, 200000)`,
    );
    expectLimit(await server.get('/accounts/1?include=entries'), 'resources');
  });

  test('a write whose response would have too many is undone', async () => {
    const data = { type: 'accounts', id: '1', attributes: { name: 'After' } };

    expectLimit(await server.send('PATCH', '/accounts/1?include=entries', { data }), 'resources');
    expect((await server.get('/accounts/1')).body.data.attributes.name).toBe('Before');
  });

  test('a bulk delete of too many deletes none', async () => {
    expectLimit(await server.send('DELETE', '/entries?filter[account]=1'), 'resources');
    expect(await server.count('/entries')).toBe(250_000);
  });

  test.each([
    ['replacing a to-many', 'PATCH', '/accounts/1/relationships/entries', { data: [] }],
    ['deleting a parent', 'DELETE', '/accounts/1', undefined],
  ])('%s that has too many members does not load them', async (_name, method, path, body) => {
    expectLimit(await server.send(method, path, body), 'resources');
    expect(await server.count('/accounts/1/entries')).toBe(250_000);
  });
});

describe('an application', () => {
  test('can lower the limit on the length of a response', async () => {
    const { client } = await serveBlog({ limits: { response: 6000 } });
    const data = { type: 'posts', id: '1', attributes: { title: 'x'.repeat(6000) } };

    expectLimit(await client.patch('/posts/1', { data }), 'response');
    expect((await client.get('/posts/1')).body.data.attributes.title).toBe('First');
  });

  test.each([
    [{ bodies: 1 }, 'limits.bodies does not exist'],
    [{ body: 0 }, 'limits.body must be a positive integer'],
    [{ body: '10mb' }, 'limits.body must be a positive integer'],
    [{ pageSize: NaN }, 'limits.pageSize must be a positive integer'],
  ])('cannot set the limits %j', async (limits, message) => {
    await expect(serveBlog({ limits })).rejects.toThrow(message);
  });
});
