import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { expectUnavailable } from '../faults/support';
import { add, atTheEnd, privateDatabase, serverProcess, times, until } from '../support/processes';

describeDatabase('postgres', 'two processes over a primary and its streaming standby', () => {
  let primary;
  let standby;
  let one;
  let other;

  const nameIn = ({ body }) => body.data.attributes.name;
  const lsnOf = async ({ url }, name) => (await runSql(url, `select ${name}()::text as at`))[0].at;

  const update = (server, id, attributes, headers?, search = '') =>
    server.send(
      'PATCH',
      `/accounts/${id}${search}`,
      { data: { type: 'accounts', id, attributes } },
      headers,
    );

  async function catchUp() {
    await runSql(standby.url, 'select pg_wal_replay_resume()');

    const goal = await lsnOf(primary, 'pg_current_wal_lsn');
    const behind = `select 1 where pg_last_wal_replay_lsn() < '${goal}'`;

    await until(async () => (await runSql(standby.url, behind)).length === 0);
  }

  /** Gives a new account named "Old" on both servers, and stops the standby from following. */
  async function lagging() {
    const { body } = await one.post('/accounts', { data: add('accounts', { name: 'Old' }).data });

    await catchUp();
    await runSql(standby.url, 'select pg_wal_replay_pause()');

    const isPaused = "select 1 where pg_get_wal_replay_pause_state() = 'paused'";

    await until(async () => (await runSql(standby.url, isPaused)).length > 0);

    return body.data.id;
  }

  beforeAll(async () => {
    // A commit is then on disk, and so on its way to the standby, by the time that it is answered.
    primary = await privateDatabase('postgres', { synchronous_commit: 'local' });
    standby = await primary.startStandby();
    atTheEnd(standby.stop);

    const database = { url: primary.url, replicas: [standby.url] };

    [one, other] = await Promise.all(times(2, () => serverProcess({ database })));
  }, 180_000);

  test('reads go to the standby, and see a write once that has arrived', async () => {
    const id = await lagging();

    expect(nameIn(await update(one, id, { name: 'New' }))).toBe('New');

    for (const server of [one, other]) {
      expect(nameIn(await server.get(`/accounts/${id}`))).toBe('Old');
      expect(await server.count(`/accounts?filter[id]=${id}&filter[name]=New`)).toBe(0);
    }

    await catchUp();

    expect(nameIn(await other.get(`/accounts/${id}`))).toBe('New');
  });

  test('a write and its response see what the standby does not have yet', async () => {
    const id = await lagging();
    const relationships = { parent: { data: { type: 'accounts', id } } };
    const child = await one.post('/accounts', { data: { type: 'accounts', relationships } });
    const childId = child.body.data.id;

    await update(one, id, { name: 'New' });

    const { body } = await update(other, childId, { balance: 1 }, {}, '?include=parent');

    expect(body.included).toMatchObject([{ id, attributes: { name: 'New' } }]);
    expect((await other.get(`/accounts/${childId}`)).status).toBe(404);
  });

  test.each([
    ['readFromPrimary', 'option'],
    ['transaction.usePrimary()', 'hook'],
  ])('%s pins one read to the primary', async (_way, pin) => {
    const id = await lagging();

    await update(one, id, { name: 'New' });

    expect(nameIn(await other.get(`/accounts/${id}`, { 'x-pin': pin }))).toBe('New');
    expect(nameIn(await other.get(`/accounts/${id}`))).toBe('Old');
  });

  test('If-Match is checked on the primary', async () => {
    const id = await lagging();
    const fresh = (await update(one, id, { name: 'New' })).headers.etag;
    const stale = (await other.get(`/accounts/${id}`)).headers.etag;

    expect((await update(other, id, { balance: 1 }, { 'if-match': stale })).status).toBe(412);
    expect((await update(other, id, { balance: 2 }, { 'if-match': fresh })).status).toBe(200);
  });

  test('of writers in both processes who hold the same tag, exactly one wins', async () => {
    const id = await lagging();

    for (let round = 0; round < 10; round++) {
      const { etag } = (await one.get(`/accounts/${id}`, { 'x-pin': 'option' })).headers;

      const responses = await Promise.all(
        times(8, (n) =>
          update(n % 2 ? one : other, id, { name: `${round}/${n}` }, { 'if-match': etag }),
        ),
      );

      const statuses = responses.map(({ status }) => status);
      const stored = await other.get(`/accounts/${id}`, { 'x-pin': 'option' });

      expect(statuses.toSorted()).toEqual([200, ...Array(7).fill(412)]);
      expect(nameIn(stored)).toBe(`${round}/${statuses.indexOf(200)}`);
    }
  });

  test('a cursor or a tag from one process works on the other', async () => {
    await one.operations(times(9, (n) => add('entries', { amount: n % 3 })));
    await catchUp();

    const ids = [];

    for (let url = '/entries?sort=-amount&page[size]=2&page[after]=', n = 0; url; n++) {
      const { body } = await (n % 2 ? one : other).get(url);

      ids.push(...body.data.map(({ id }) => Number(id)));
      url = body.links.next;
    }

    const { etag } = (await one.get('/entries')).headers;

    expect(ids).toEqual([3, 6, 9, 2, 5, 8, 1, 4, 7]);
    expect((await other.get('/entries', { 'if-none-match': etag })).status).toBe(304);
  });

  test('reads go on while the primary is down, and writes get 503', async () => {
    const id = await lagging();

    await primary.halt();

    try {
      expect(nameIn(await one.get(`/accounts/${id}`))).toBe('Old');
      expectUnavailable(await update(one, id, { name: 'New' }));
    } finally {
      await primary.resume();
    }

    expect((await update(one, id, { name: 'New' })).status).toBe(200);
  });

  test('reads fall back to the primary while the standby is down, and then return', async () => {
    const id = await lagging();

    await update(one, id, { name: 'New' });
    await standby.halt();

    const late = await serverProcess({ database: { url: primary.url, replicas: [standby.url] } });
    const reads = await Promise.all(
      [one, other, late].flatMap((server) => times(4, () => server.get(`/accounts/${id}`))),
    );

    expect(reads.map(nameIn)).toEqual(Array(12).fill('New'));

    await standby.resume();

    const next = await lagging();

    await update(one, next, { name: 'New' });
    await until(async () => nameIn(await other.get(`/accounts/${next}`)) === 'Old');
  });
});
