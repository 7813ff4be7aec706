import { Attribute, defineResource, IdAttribute, Resource, ToOne } from '@resourcery/core';
import { createTablesSql, mapping, sqlStore } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { ZOO } from '../support/zoo';
import { fillZoo, readZoo } from '../support/zoo-rows';

@Resource('shelves')
class Shelf {
  @IdAttribute({ type: 'integer' }) id!: number;
}

@Resource('bookCopies')
class Book {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) title?: string;
  @ToOne(() => Shelf) homeShelf?: Shelf;
}

describeEachDatabase('createTables', (database) => {
  test('can run twice, and keeps the data', async () => {
    const url = await database.createUrl();
    const first = await open(sqlStore({ url, createTables: true }), ZOO);

    await fillZoo(first);

    const before = await readZoo(first);

    expect(await readZoo(await open(sqlStore({ url, createTables: true }), ZOO))).toBe(before);
  });

  test('can run from several pools at once', async () => {
    const url = await database.createUrl();
    const stores = await Promise.all(
      [1, 2, 3].map(() => open(sqlStore({ url, createTables: true }), ZOO)),
    );

    await stores[0]!.insert('keepers');

    expect(await stores[2]!.ids('keepers')).toEqual(['1']);
  });

  test('adds a table that points at one which was there, under the default names', async () => {
    const url = await database.createUrl();
    const id = { sqlite: 'integer', postgres: 'serial', mariadb: 'int auto_increment' }[
      database.name
    ];

    await runSql(
      url,
      `create table shelves (id ${id} primary key); insert into shelves values (7)`,
    );

    const { insert } = await open(sqlStore({ url, createTables: true }), [Shelf, Book]);

    await insert('bookCopies', { title: 'Emma', homeShelf: { type: 'shelves', id: '7' } });

    expect(await runSql(url, 'select title from book_copies where home_shelf_id = 7')).toEqual([
      { title: 'Emma' },
    ]);

    await expect(
      insert('bookCopies', { homeShelf: { type: 'shelves', id: '8' } }),
    ).rejects.toMatchObject({ failure: 'reference' });
  });

  test('takes names that are keywords, hold quotes or are too long', async () => {
    class Odd {}

    const long = 'aVeryLongName'.repeat(6);
    const attributes = {
      order: { type: 'string' },
      [`${long}A`]: { type: 'string', unique: true },
      [`${long}B`]: { type: 'string', unique: true },
      quoted: { type: 'string' },
    };

    defineResource(Odd, { type: 'select', id: { type: 'integer' }, attributes });

    const mappings = [mapping(Odd, { columns: { quoted: 'a "b" `c` $1' } })];
    const { insert } = await open(await database.createStore({ mappings }), [Odd]);
    const values = { order: '1', [`${long}A`]: '2', [`${long}B`]: '3', quoted: '4' };

    expect((await insert('select', values)).values).toEqual(values);
  });

  test('has the same effect as the text of createTablesSql', async () => {
    const url = await database.createUrl();

    await runSql(url, createTablesSql({ dialect: database.name, resources: ZOO }));

    const migrated = await open(sqlStore({ url }), ZOO);
    const created = await open(await database.createStore(), ZOO);

    await Promise.all([fillZoo(migrated), fillZoo(created)]);

    expect(await readZoo(migrated)).toBe(await readZoo(created));
  });
});
