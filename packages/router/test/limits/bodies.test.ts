import { add, serverProcess, times } from '../support/processes';
import { accountWith, chunk, expectLimit, listOf, MIB, postPieces } from './support';

describe('the default limits on a body, in a process with 256 MiB of heap', () => {
  let server;

  beforeAll(async () => (server = await serverProcess({ heap: 256 })));

  async function expectRefused(body, limit, status?, path = '/accounts') {
    const before = await server.count('/accounts?fields[accounts]=');

    expectLimit(await server.post(path, body), limit, status);
    expect(await server.count('/accounts?fields[accounts]=')).toBe(before);
  }

  const ofSize = (size) =>
    accountWith(`{"name":"${'x'.repeat(size - accountWith('{"name":""}').length)}"}`);

  test('a body can have 10 MiB, and not a byte more', async () => {
    const body = ofSize(10 * MIB);
    const { status, body: answer } = await server.post('/accounts', body);

    expect(status).toBe(201);
    expect(answer.data.attributes.name === JSON.parse(body).data.attributes.name).toBe(true);

    await expectRefused(ofSize(10 * MIB + 1), 'body', 413);
  });

  test('a chunked body can have 10 MiB, and not a byte more', async () => {
    const post = (size) =>
      postPieces(server.port, 'transfer-encoding: chunked', {
        piece: chunk(ofSize(size)),
        most: 1,
        end: chunk(''),
      });

    expect((await post(10 * MIB)).status).toBe(201);
    expectLimit(await post(10 * MIB + 1), 'body', 413);
  });

  test('a declared size of a terabyte is refused before any of it is sent', async () => {
    const header = `content-length: ${2 ** 40}`;

    expectLimit(await postPieces(server.port, header, { piece: '', most: 0 }), 'body', 413);
  });

  test('a body with no declared size and no end is refused while it streams', async () => {
    const endless = { piece: chunk(' '.repeat(MIB)), most: 1024 };
    const response = await postPieces(server.port, 'transfer-encoding: chunked', endless);

    expectLimit(response, 'body', 413);
    expect(response.sent).toBeLessThan(endless.most);
  });

  test('JSON can be nested 64 deep', async () => {
    const nested = (depth) =>
      accountWith(`{"profile":${'['.repeat(depth - 3)}${']'.repeat(depth - 3)}}`);

    expect((await server.post('/accounts', nested(64))).status).toBe(201);

    await expectRefused(nested(65), 'jsonDepth');
    await expectRefused(nested(5_000_000), 'jsonDepth');
  });

  test('JSON can hold 500,000 values', async () => {
    // The document, its data, the type, the attributes and the list are values too.
    const holding = (count, item) => accountWith(`{"profile":[${listOf(item, count - 5)}]}`);
    const { body } = await server.post('/accounts', holding(500_000, '{}'));

    expect(body.data.attributes.profile.length).toBe(499_995);

    for (const item of ['{}', '0', '"a:"', 'true', 'false', 'null', '-1e3']) {
      await expectRefused(holding(500_001, item), 'jsonValues');
    }

    await expectRefused(holding(3_400_000, '{}'), 'jsonValues');
    await expectRefused(holding(1_700_000, '1e999'), 'jsonValues');
  });

  test('a name can have 1,024 characters', async () => {
    const named = (length) => accountWith(`{"profile":{"${'n'.repeat(length)}" : 1}}`);

    expect((await server.post('/accounts', named(1024))).status).toBe(201);

    await expectRefused(named(1025), 'jsonName');
    await expectRefused(named(9 * MIB), 'jsonName');
  });

  test('a batch can have 1,000 operations', async () => {
    const batch = (length) => ({ 'atomic:operations': times(length, () => add('accounts')) });
    const { body } = await server.post('/operations', batch(1000));

    expect(body['atomic:results'].length).toBe(1000);

    await expectRefused(batch(1001), 'operations', 400, '/operations');
    await expectRefused(batch(90_000), 'operations', 400, '/operations');
  });
});
