import { mapping, sqlStore } from '@resourcery/sql';
import { sql } from 'kysely';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { Keeper, ZOO } from '../support/zoo';

describeEachDatabase("an application's own sort key", (database) => {
  test('can read a column that no member has, on every page', async () => {
    const url = await database.createUrl();
    const merit = { type: 'integer', value: () => sql`merit` } as const;
    const mappings = [mapping(Keeper, { sortKeys: { merit } })];
    const zoo = await open(sqlStore({ url, mappings, createTables: true }), ZOO);

    await runSql(url, 'alter table keepers add merit int');
    await runSql(url, 'insert into keepers (id, merit) values (1, 30), (2, 10), (3, 20)');

    const rows = await zoo.find({ ...zoo.query('keepers', undefined, 'merit'), offset: 1 });

    expect(rows.map(({ id }) => id)).toEqual(['3', '1']);
  });
});
