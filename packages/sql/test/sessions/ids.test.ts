import { sqlStore } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { serve } from '../support/serve';
import { ZOO } from '../support/zoo';

describeEachDatabase('a generated id', (database) => {
  test('follows the greatest that was chosen, in the same transaction or a later one', async () => {
    const zoo = await open(await database.createStore(), ZOO);
    const write = { schema: zoo.schema('keepers'), values: {} };

    for (const id of ['10', '0', '-4']) expect((await zoo.insert('keepers', {}, id)).id).toBe(id);

    expect((await zoo.insert('keepers')).id).toBe('11');

    const row = await zoo.write((session) =>
      session.insert('20', write).then(() => session.insert(undefined, write)),
    );

    expect(row.id).toBe('21');
  });

  test('follows one that was chosen earlier in the same atomic request', async () => {
    const api = await serve(ZOO, { url: await database.createUrl(), createTables: true });
    const add = (id?: string) => ({ op: 'add', data: { type: 'keepers', id } });

    await api.operations([add('20'), add(), add()]);

    expect(await api.ids('/keepers')).toEqual(['20', '21', '22']);
  });

  test('does not collide with rows that were imported', async () => {
    const url = await database.createUrl();
    const zoo = await open(sqlStore({ url, createTables: true }), ZOO);

    await runSql(url, 'insert into keepers (id) values (1), (2), (3)');

    expect((await zoo.insert('keepers')).id).toBe('4');
  });

  test('does not collide with ids that are being chosen at the same time', async () => {
    const zoo = await open(await database.createStore(), ZOO);

    // A chosen id may find itself taken. A generated one may not.
    const choose = (id: number) =>
      zoo
        .insert('keepers', {}, String(id))
        .catch((error) => expect(error.failure).toBe('duplicate'));

    await Promise.all(
      Array.from({ length: 60 }, (_, index) =>
        index % 2 ? zoo.insert('keepers', { age: 1 }) : choose(index + 1),
      ),
    );

    expect(await zoo.ids('keepers', { age: 1 })).toHaveLength(30);
  });

  test('is exact beyond 2^53 for a bigint, and runs out there for an integer', async () => {
    const zoo = await open(await database.createStore(), ZOO);

    await zoo.insert('animals', { name: 'a' }, '9007199254740992');
    await zoo.insert('keepers', {}, '9007199254740991');

    expect((await zoo.insert('animals', { name: 'b' })).id).toBe('9007199254740993');
    await expect(zoo.insert('keepers')).rejects.toThrow('The ids of keepers have run out.');
  });

  test('runs out at 2^63 for a bigint', async () => {
    const zoo = await open(await database.createStore(), ZOO);

    await zoo.insert('animals', { name: 'a' }, '9223372036854775807');

    await expect(zoo.insert('animals', { name: 'b' })).rejects.toMatchObject({
      failure: 'value',
      message: 'The ids of animals have run out.',
    });
  });
});
