import type { RelationshipSchema } from '@resourcery/core';
import { sqlStore } from '@resourcery/sql';

import {
  describeDatabase,
  describeEachDatabase,
  runSql,
} from '../../../testing/test/support/databases';
import { open, WRITE, type Opened } from '../support/open';
import { ZOO } from '../support/zoo';

const BADGE = '10000000-0000-4000-8000-000000000000';
const OTHER = '20000000-0000-4000-8000-000000000000';
const keeper = (id: string) => ({ type: 'keepers', id });

describeEachDatabase('a write that the database refuses', (database) => {
  let zoo: Opened;

  beforeAll(async () => {
    zoo = await open(await database.createStore(), ZOO);

    await zoo.insert('keepers', { email: 'secret@example.com' });
    await zoo.insert('keepers');
    await zoo.insert('badges', { serial: '1.50', holder: keeper('1') }, BADGE);
  });

  test.each([
    ['duplicate', 'id', 'keepers', {}, '1'],
    ['duplicate', 'id', 'badges', { holder: keeper('2') }, BADGE],
    ['duplicate', 'email', 'keepers', { email: 'secret@example.com' }, undefined],
    ['duplicate', 'serial', 'badges', { serial: '1.5', holder: keeper('2') }, OTHER],
    ['duplicate', 'holder', 'badges', { holder: keeper('1') }, OTHER],
    ['required', 'holder', 'badges', { holder: null }, OTHER],
    ['required', 'wingspan', 'birds', { name: 'Tweety' }, undefined],
  ])('is "%s", and names %s of %s', async (failure, property, type, values, id) => {
    const error = await zoo.insert(type, values, id).catch((thrown) => thrown);

    expect([error.failure, error.member?.property]).toEqual([failure, property]);
    expect(error.message).not.toMatch(/secret|insert|constraint/i);
  });

  test('is "reference" for a row that is pointed at, or gone', async () => {
    const schema = zoo.schema('keepers');
    const reference = { failure: 'reference' };

    await expect(zoo.write((session) => session.delete(schema, '1'))).rejects.toMatchObject(
      reference,
    );
    await expect(zoo.write((session) => session.delete(schema, '99'))).rejects.toMatchObject(
      reference,
    );
    await expect(
      zoo.write((session) => session.update('99', { schema, values: { age: 1 } })),
    ).rejects.toMatchObject(reference);
  });

  test('cannot be committed in part by catching the error', async () => {
    const schema = zoo.schema('keepers');

    const outcome = zoo.write(async (session) => {
      await session.insert('50', { schema, values: {} });
      await session.insert('1', { schema, values: {} }).catch(() => {});
    });

    await expect(outcome).rejects.toMatchObject({ failure: 'duplicate' });
    expect(await zoo.ids('keepers')).toEqual(['1', '2']);
  });

  test('does not include a pair that is linked twice, or a row that has pairs', async () => {
    const pens = zoo.schema('keepers').member('pens') as RelationshipSchema;

    await zoo.insert('pens', {}, 'p');

    for (const ids of [['p', 'p'], ['p']]) {
      await zoo.write((session) => session.link(pens, '2', zoo.schema('pens'), ids));
    }

    expect(await zoo.ids('keepers', { pens: { size: 1 } })).toEqual(['2']);

    await zoo.write((session) => session.delete(zoo.schema('pens'), 'p'));

    expect(await zoo.ids('keepers', { pens: { size: 0 } })).toEqual(['1', '2']);
  });
});

for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'a deadlock', (database) => {
    test('tells one writer to retry, and lets the other finish', async () => {
      const zoo = await open(await database.createStore(), ZOO);
      const schema = zoo.schema('keepers');
      const ids = [(await zoo.insert('keepers')).id, (await zoo.insert('keepers')).id];
      const sessions = await Promise.all(ids.map(() => zoo.connection.begin(WRITE)));

      await Promise.all(sessions.map((session, index) => session.get(schema, [ids[index]!], true)));

      const outcomes = sessions.map((session, index) =>
        session
          .update(ids[1 - index]!, { schema, values: { age: 1 } })
          .then(() => session.commit().then(() => 'committed'))
          .catch((error) => session.rollback().then(() => error.failure)),
      );

      expect((await Promise.all(outcomes)).sort()).toEqual(['committed', 'retry']);
      expect(await zoo.ids('keepers', { age: 1 })).toHaveLength(1);
    });
  });
}

describeDatabase('postgres', 'a commit that fails', (database) => {
  test('gives its connection back', async () => {
    const url = await database.createUrl();
    const zoo = await open(sqlStore({ url, createTables: true, pool: { size: 1 } }), ZOO);

    await runSql(url, 'alter table keepers add unique (age) deferrable initially deferred');
    await zoo.insert('keepers', { age: 1 });

    const session = await zoo.connection.begin(WRITE);

    await session.insert(undefined, { schema: zoo.schema('keepers'), values: { age: 1 } });

    await expect(session.commit()).rejects.toMatchObject({ failure: 'duplicate' });
    expect(await zoo.ids('keepers')).toEqual(['1']);
  });
});
