import { Attribute, IdAttribute, ModelError, Resource } from '@resourcery/core';
import { createTablesSql, mapping, sqlStore, type Mapping } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { Animal, Bird, Keeper, ZOO } from '../support/zoo';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) text?: string;
  @Attribute({ type: 'integer' }) wordCount?: number;
}

describeEachDatabase('a model that does not match its table', (database) => {
  test('names the table that is missing', async () => {
    const url = await database.createUrl();

    await runSql(url, 'create table other (id int)');

    await expect(open(sqlStore({ url }), [Note])).rejects.toThrow(
      /Note needs the table "notes".*createTables: true/,
    );
  });

  test('gives every column at fault with its fix, and createTables alters nothing', async () => {
    const url = await database.createUrl();

    await runSql(url, 'create table notes (id int primary key, body text, word_count text)');

    const error = await open(sqlStore({ url, createTables: true }), [Note]).catch(
      (thrown) => thrown,
    );

    expect(error).toBeInstanceOf(ModelError);
    expect(error.problems).toEqual([
      expect.stringMatching(
        /^Note.id is to be numbered.*"id" of table "notes".*client: 'required'/,
      ),
      expect.stringMatching(
        /^Note.text needs the column "text" of table "notes".*id, body, word_count.*alter table/,
      ),
      expect.stringMatching(
        /^Note.wordCount cannot be kept in the column "word_count" of table "notes", which is text/i,
      ),
    ]);
  });
});

describe('a mapping that does not match its model', () => {
  const join = { table: 'a', column: 'b', targetColumn: 'c' };

  test.each<[Mapping[], RegExp]>([
    [[mapping(Note, {})], /Note is mapped, but is not among the resources/],
    [[mapping(Keeper, {}), mapping(Keeper, {})], /Keeper is mapped twice/],
    // @ts-expect-error The compiler knows the properties.
    [[mapping(Keeper, { columns: { nmae: 'n' } })], /Keeper.nmae is mapped, but is not/],
    [[mapping(Keeper, { columns: { reports: 'r' } })], /Keeper.reports has no column/],
    [[mapping(Keeper, { columns: { name: { type: 'a', id: 'b' } } })], /needs only one column/],
    [[mapping(Keeper, { columns: { name: 'AGE' } })], /Keeper.name and Keeper.age both use/],
    [[mapping(Keeper, { joins: { reports: join } })], /not kept in a join table/],
    [[mapping(Keeper, { joins: { watches: join } })], /a join table for each target/],
    [[mapping(Bird, { table: 'birds' })], /Bird shares the table of Animal/],
    [[mapping(Animal, { table: 'pens' })], /Animal and Pen both use the table "pens"/],
  ])('is refused with the fix (%#)', (mappings, message) => {
    expect(() => createTablesSql({ dialect: 'sqlite', resources: ZOO, mappings })).toThrow(message);
  });
});
