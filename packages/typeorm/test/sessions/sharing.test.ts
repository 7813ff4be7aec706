import { Registry } from '@resourcery/core';
import { ALL } from '@resourcery/store/internal';
import { typeormStore } from '@resourcery/typeorm';

import { faultsOf, idsOf, one } from '../../../router/test/support/serve';
import { testUnless } from '../../../testing/test/support/databases';
import { change, creation, describeDriver, describeEachDriver } from '../support/data-sources';
import { Member, OFFICE, Skill, Team } from '../support/office';

const team = (name) => creation('teams', { name });

describeEachDriver("sharing the application's DataSource", ({ name: driver, start, connect }) => {
  it('leaves it open when the router closes', async () => {
    const { router, client, dataSource } = await start(OFFICE);

    await client.post('/teams', team('red'));
    await router.close();

    expect(await dataSource.manager.count(Team)).toBe(1);
  });

  it('answers 503 once the application has destroyed it', async () => {
    const { client, dataSource } = await start(OFFICE);

    await dataSource.destroy();

    expect((await client.get('/teams')).status).toBe(503);
    expect((await client.post('/teams', team('red'))).status).toBe(503);
  });

  it("neither sees nor joins a transaction of the application's", async () => {
    const { client, dataSource } = await start(OFFICE);
    const runner = dataSource.createQueryRunner();

    await runner.startTransaction();
    await runner.manager.insert(Team, { name: 'undone' });

    const requests = [
      client.get('/teams?filter[name]=undone'),
      client.post('/teams', team('kept')),
    ];

    // On SQLite they wait for the transaction, so it cannot wait for them for good.
    await Promise.race([Promise.all(requests), new Promise((resolve) => setTimeout(resolve, 100))]);
    await runner.rollbackTransaction();
    await runner.release();

    const [read] = await Promise.all(requests);

    expect(idsOf(read)).toEqual([]);
    expect((await dataSource.manager.find(Team)).map(({ name }) => name)).toEqual(['kept']);
  });

  it('names the member that a constraint refuses, and stays usable', async () => {
    const { client } = await start(OFFICE);

    await client.post('/teams', team('red'));

    expect(faultsOf(await client.post('/teams', team('red')))).toEqual([
      409,
      '/data/attributes/name',
    ]);
    expect((await client.post('/teams', team('blue'))).status).toBe(201);
  });

  const withDeferredConstraints = testUnless(driver === 'mariadb' && 'it defers no constraint');

  withDeferredConstraints('stays usable after a commit that the database refuses', async () => {
    const { client, dataSource } = await start(OFFICE);

    await dataSource.query(
      'create table late (team integer references team (id) deferrable initially deferred)',
    );

    dataSource.subscribers.push({
      afterInsert: ({ manager, entity }) =>
        entity.name === 'red' ? manager.query('insert into late values (99)') : undefined,
    });

    expect((await client.post('/teams', team('red'))).status).toBe(409);
    expect((await client.post('/teams', team('blue'))).status).toBe(201);
    expect((await dataSource.manager.find(Team)).map(({ name }) => name)).toEqual(['blue']);
  });

  it('ends its transaction whichever transaction subscriber fails', async () => {
    const { client, dataSource } = await start(OFFICE);

    const fail = () => {
      throw new Error('The subscriber failed.');
    };

    const statusWith = async (subscriber, name) => {
      dataSource.subscribers.push(subscriber);

      return (await client.post('/teams', team(name)).finally(() => dataSource.subscribers.pop()))
        .status;
    };

    expect(await statusWith({ afterTransactionStart: fail }, 'a')).toBe(500);
    expect(
      await statusWith({ beforeTransactionCommit: fail, beforeTransactionRollback: fail }, 'b'),
    ).toBe(500);
    expect(await statusWith({ afterTransactionCommit: fail }, 'c')).toBe(201);
    expect((await client.get('/teams')).body.data.map(({ attributes }) => attributes.name)).toEqual(
      ['c'],
    );
  });

  it("sends values as parameters, through the DataSource's subscribers", async () => {
    const { client, dataSource } = await start(OFFICE);
    const [name, texts] = ["x'); --", []];

    dataSource.subscribers.push({ beforeQuery: ({ query }) => void texts.push(query) });

    await client.post('/teams', team(name));
    await client.post(
      '/members',
      creation('members', { name, holidays: 4711 }, { team: one('teams', 1) }),
    );

    expect(
      idsOf(
        await client.get(`/members?filter[holidays]=4711&filter[team.name][icontains]=${name}`),
      ),
    ).toEqual(['1']);
    expect(texts.some((text) => /^insert into ["`]member["`]/.test(text))).toBe(true);
    expect(texts.join()).not.toMatch(/4711|--/);
  });

  it('takes more ids than a statement can have parameters', async () => {
    const store = typeormStore(await connect(OFFICE));

    await store.prepare(OFFICE);

    const registry = new Registry(OFFICE);
    const [teams, members, skills] = [Team, Member, Skill].map((model) => registry.get(model));
    const session = await (
      await store.open(registry.schemas)
    ).begin({ writes: true, primary: true, timeout: 30_000 });
    const ids = Array.from({ length: 70_000 }, (_, index) => String(index + 1));
    const relationship = members.field('skills');

    try {
      await session.insert(undefined, { schema: teams, values: { name: 'red' } });
      await session.insert(undefined, {
        schema: members,
        values: { name: 'Ann', active: true, team: { type: 'teams', id: '1' } },
      });
      await session.insert('70000', { schema: skills, values: {} });
      await session.link(
        relationship,
        '1',
        skills,
        ids.map(() => '70000'),
      );

      const related = () =>
        session.findRelated({
          schema: skills,
          relationship,
          parentIds: ids,
          filter: ALL,
          sort: [],
        });

      expect(await session.get(skills, ids, true)).toHaveLength(1);
      expect(await related()).toMatchObject([{ parentId: '1', row: { id: '70000' } }]);

      await session.unlink(relationship, '1', skills, ids);

      expect(await related()).toEqual([]);
    } finally {
      await session.rollback();
    }
  });

  it('gives up on a row that stays locked, and later writes it', async () => {
    const { client, dataSource } = await start(OFFICE, { limits: { databaseTime: 1000 } });
    const rename = () => client.patch('/teams/1', change('teams', 1, { name: 'blue' }));

    await dataSource.manager.insert(Team, { name: 'red' });

    const refused = await dataSource.transaction(async (manager) => {
      await manager.update(Team, 1, { name: 'green' });

      return rename();
    });

    expect(refused.status).toBe(503);
    expect((await dataSource.manager.findOneBy(Team, { id: 1 })).name).toBe('green');
    expect((await rename()).status).toBe(200);
  });
});

describeDriver('postgres', 'the pool', ({ start }) => {
  it('serves many requests from one connection', async () => {
    const { client } = await start(OFFICE, { source: { poolSize: 1 } });
    const names = ['a', 'b', 'c', 'd'];

    const responses = await Promise.all(
      names.flatMap((name) => [
        client.post('/teams?include=members', team(name)),
        client.get('/teams'),
      ]),
    );

    expect(responses.map(({ status }) => status)).toEqual(names.flatMap(() => [201, 200]));
  });

  it('has a statement that runs out of time cancelled on the server', async () => {
    const { client, dataSource } = await start(OFFICE, { limits: { databaseTime: 500 } });
    const waiting = "select from pg_locks where not granted and relation = 'team'::regclass";

    await dataSource.transaction(async (manager) => {
      await manager.query('lock table team');

      expect((await client.get('/teams')).status).toBe(503);

      // A statement that was only abandoned would wait for this lock until the test times out.
      while ((await manager.query(waiting)).length > 0);
    });

    expect((await client.get('/teams')).status).toBe(200);
  });

  it.each([
    ['read', (client) => client.get('/teams/1')],
    ['write', (client) => client.post('/teams', team('red'))],
  ])('answers 503 when the server ends the connection of a %s', async (_, send) => {
    const { client, dataSource } = await start(OFFICE);
    const terminate =
      "select pg_terminate_backend(pid) from pg_locks where not granted and relation = 'team'::regclass";

    await dataSource.transaction(async (manager) => {
      await manager.query('lock table team');

      const response = send(client);

      while ((await manager.query(terminate)).length === 0);

      expect((await response).status).toBe(503);
    });

    expect((await client.get('/teams')).status).toBe(200);
  });
});
