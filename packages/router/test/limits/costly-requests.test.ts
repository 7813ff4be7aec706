import { describeDatabase, describeEachStore } from '../../../testing/test/support/databases';
import { add, serverProcess, times } from '../support/processes';
import { accountWith, chunk, expectLimit, listOf, MIB, postPieces } from './support';

const LONG = 10 * MIB - 300;
const MANY = 499_000;

const related = (text) => `{"data":{"type":"accounts","relationships":${text}}}`;

describeDatabase('sqlite', 'a process with 256 MiB of heap', (database) => {
  let server;

  beforeAll(async () => {
    const url = await database.createUrl();

    server = await serverProcess({ database: { url }, heap: 256, maxHeaderSize: MIB });
  });

  test.each([
    ['a number of ten million digits', 422, () => accountWith(`{"rate":${'7'.repeat(LONG)}}`)],
    ['as long an exponent', 422, () => accountWith(`{"rate":1e${'7'.repeat(LONG)}}`)],
    ['as long a decimal', 422, () => accountWith(`{"overdraft":"${'0'.repeat(LONG)}x"}`)],
    [
      'as long a date',
      422,
      () => accountWith(`{"seenAt":"2024-01-01T00:00:00.${'0'.repeat(LONG)}x"}`),
    ],
    [
      'as long a link',
      400,
      () => `{"data":{"type":"accounts","links":{"self":"${'a'.repeat(LONG)} "}}}`,
    ],
    ['as long a type', 400, () => `{"data":{"type":"${'a '.repeat(LONG / 2)}"}}`],
    ['a string of backslashes that never ends', 400, () => `"${'\\\\\\"'.repeat(LONG / 4)}`],
    ['a mistake after ten million lines', 400, () => `${'\n'.repeat(LONG)}{,`],
    ['many inexact numbers', 422, () => accountWith(`{"profile":[${listOf('1e999', MANY)}]}`)],
    ['many unknown fields', 422, () => accountWith(`{${times(MANY, (n) => `"k${n}":0`)}}`)],
    [
      'many malformed identifiers',
      400,
      () => related(`{"entries":{"data":[${listOf('1', MANY)}]}}`),
    ],
    [
      'many errors below a long name',
      400,
      () => related(`{"${'/'.repeat(1024)}":{"data":[${listOf('1', 5000)}]}}`),
    ],
    [
      'many missing relatives',
      404,
      () =>
        related(`{"entries":{"data":[${times(MANY / 3, (n) => `{"type":"entries","id":${n}}`)}]}}`),
    ],
  ])('answers a body with %s', async (_name, status, make) => {
    const response = await server.post('/accounts', make());

    expect(response.status).toBe(status);
    expect(Number(response.headers['content-length'])).toBeLessThan(3 * MIB);
  });

  test('answers an operation whose href has millions of unreadable segments', async () => {
    const response = await server.operations([{ op: 'remove', href: '/%'.repeat(LONG / 2) }]);

    expect(response.status).toBe(404);
  });

  test.each([
    ['brackets', 400, `filter${'[]'.repeat(60_000)}=1`],
    ['nestings', 400, `filter${'[children][any]'.repeat(8000)}[name]=1`],
    ['parameters', 400, times(9000, (n) => `filter[k${n}]`).join('&')],
    ['repeats of a parameter', 200, 'sort=&'.repeat(20_000)],
    ['repeats of an include', 200, `include=${listOf('parent.parent', 9000)}`],
    ['empty groups', 200, `filter=[${listOf('{%22and%22:[]}', 8000)}]`],
    ['quotes that never close', 200, `filter[name]=eq:%27${'%27%27'.repeat(20_000)}x`],
    ['spaces after an operator', 200, `filter[name]=eq:${'+'.repeat(120_000)}x`],
    ['wildcards', 200, `filter[name][like]=${'%25a'.repeat(400)}`],
    ['sort keys', 400, `sort=${listOf('name', 20_000)}`],
  ])('answers a query with thousands of %s', async (_name, status, search) => {
    expect((await server.get(`/accounts?${search}`)).status).toBe(status);
  });

  test('answers a pattern that would make a backtracking engine run for years', async () => {
    await server.operations([add('accounts', { name: `${'a'.repeat(5000)}!` })]);

    expect(
      await server.count(`/accounts?filter[name][match]=${encodeURIComponent('^(a+)+$')}`),
    ).toBe(0);
  });

  test('takes a body that comes one byte at a time', async () => {
    const response = await postPieces(server.port, 'transfer-encoding: chunked', {
      start: chunk('{"data":{"type":"accounts",'),
      piece: chunk(' ').repeat(100_000),
      most: 25,
      end: chunk('"attributes":{"name":"Slow"}}}') + chunk(''),
    });

    expect(response.body.data.attributes.name).toBe('Slow');
  });

  test('does not grow with the number of different queries that it has seen', async () => {
    async function heapAfter(from, count) {
      for (let n = from; n < from + count; n++) {
        const operators = [...n.toString(2)].map((bit) => (bit === '0' ? 'lt' : 'gt'));
        const filter = operators.map((op) => ({ name: 'balance', op, val: n }));

        await server.get(`/accounts?page[after]=&filter=${JSON.stringify(filter)}`, {
          accept: `application/json; n=${n}`,
        });
      }

      return (await server.measure()).heapUsed;
    }

    // The first round fills every cache.
    const full = await heapAfter(4096, 2100);

    expect((await heapAfter(6200, 1900)) - full).toBeLessThan(MIB);
  });
});

describeDatabase('sqlite', 'a small request for a huge response', (database) => {
  let server;

  beforeAll(async () => {
    server = await serverProcess({
      database: { url: await database.createUrl() },
      heap: 512,
      maxHeaderSize: MIB,
    });
  });

  test('is refused if a batch shows one large resource again and again', async () => {
    await server.operations([add('accounts', { name: 'x'.repeat(4 * MIB) })]);

    const data = { type: 'accounts', id: '1', attributes: { balance: 1 } };
    const batch = (length) => server.operations(times(length, () => ({ op: 'update', data })));

    expectLimit(await batch(1000), 'response');
    expect(await server.count('/accounts?filter[balance]=1')).toBe(0);
  });

  test('is refused if a long filter is repeated in the link of each relationship', async () => {
    const label = { type: 'labels', id: 'shared' };
    const relationships = { labels: { data: [label] } };

    await server.operations([
      { op: 'add', data: label },
      ...times(999, () => add('accounts', {}, { relationships })),
    ]);

    // Each comma takes three characters in a link.
    const narrowed = `includeLimit[labels]=0&includeFilter[labels][note][ne]=${','.repeat(120_000)}`;
    const url = `/accounts?page[size]=1000&fields[accounts]=labels&include=labels&${narrowed}`;

    expectLimit(await server.get(url), 'response');
  });
});

describeEachStore(
  'a query that goes back and forth over a dense many-to-many',
  (backend) => {
    test('does not take time exponential in its depth', async () => {
      const database = backend.name === 'memory' ? undefined : { url: await backend.createUrl() };
      const server = await serverProcess({ database });
      const labels = times(20, (n) => ({ type: 'labels', id: `l${n}` }));
      const there = (steps) => times(steps / 2, () => 'labels.accounts').join('.');

      await server.operations([
        ...labels.map((data) => ({ op: 'add', data })),
        ...times(30, () => add('accounts', {}, { relationships: { labels: { data: labels } } })),
      ]);

      // Followed path by path, each of these has more than 10^9 to try.
      expect(await server.count(`/accounts?filter[${there(12)}.name]=nobody`)).toBe(0);
      expect(await server.count(`/accounts?filter[${there(12)}.balance]=0`)).toBe(30);
      expect((await server.get(`/accounts/1?include=${there(6)}`)).body.included.length).toBe(49);
    });
  },
  { needs: 'server process' },
);
