import { mapping } from '@resourcery/sql';
import { sql } from 'kysely';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { serve, type Api } from '../support/serve';
import { Animal, Bird, Keeper, Pen, Remark, ZOO } from '../support/zoo';

const mappings = [
  mapping(Keeper, {
    table: 'Staff',
    columns: { id: 'StaffId', name: 'Name', badge: 'BadgeId' },
    sortKeys: {
      distance: { type: 'integer', value: (column) => sql`abs(${column('age')} - ${30})` },
      initial: { type: 'string', value: (column) => sql`substr(${column('name')}, 1, 1)` },
      pay: { type: 'decimal', value: (column) => sql`${column('age')} * 1.5` },
      start: { type: 'datetime', value: (column) => column('hiredAt') },
    },
  }),
  mapping(Pen, { joins: { keepers: { table: 'Duty', column: 'Pen', targetColumn: 'Who' } } }),
  mapping(Animal, { typeColumn: 'Kind' }),
  mapping(Bird, { columns: { wingspan: 'Span' } }),
  mapping(Remark, { columns: { subject: { type: 'AboutType', id: 'AboutId' } } }),
];

describeEachDatabase('mappings', (database) => {
  let url: string;
  let api: Api;

  beforeAll(async () => {
    url = await database.createUrl();

    api = await serve(ZOO, {
      url,
      mappings,
      createTables: true,
      operators: {
        multipleof: (column, value) => sql`${column} % ${value} = 0`,
        sameas: (column, value) => sql`${column} = ${value} or 1 = 0`,
      },
    });

    for (const [name, age] of [
      ['Cy', 20],
      ["Al' or '1'='1", 33],
      ['Bo', null],
      ['Di', 27],
    ] as const) {
      await api.create('keepers', { name, age, hiredAt: age && `20${age}-01-01T00:00:00Z` });
    }
  });

  test('name a join table from either side', async () => {
    const keepers = { data: [{ type: 'keepers', id: '2' }] };

    await api.create('pens', {}, { id: 'p', relationships: { keepers } });

    expect(await runSql(url, 'select "Pen" from "Duty" where "Who" = 2')).toEqual([{ Pen: 'p' }]);
    expect(await api.ids('/keepers/2/pens')).toEqual(['p']);
  });

  test("name a hierarchy's columns, and both of a polymorphic key", async () => {
    await api.create('birds', { name: 'Tweety', wingspan: 0.5 });
    await api.create(
      'remarks',
      {},
      { relationships: { subject: { data: { type: 'birds', id: '1' } } } },
    );

    expect(
      await runSql(url, 'select "Kind", "Span", "AboutType", "AboutId" from animals, remarks'),
    ).toEqual([{ Kind: 'birds', Span: 0.5, AboutType: 'birds', AboutId: '1' }]);
  });

  test('put the key of a one-to-one on the side that has a column', async () => {
    const holder = { data: { type: 'keepers', id: '1' } };
    const { body } = await api.create('badges', {}, { relationships: { holder } });

    expect(await runSql(url, 'select "BadgeId" from "Staff" where "StaffId" = 1')).toEqual([
      { BadgeId: body.data?.id },
    ]);
  });

  test.each([
    ['distance', ['2', '4', '1', '3']],
    ['-initial', ['4', '1', '3', '2']],
    ['-pay', ['3', '2', '4', '1']],
    ['start', ['1', '4', '2', '3']],
  ])('add the sort key %s, which a cursor can walk', async (sort, expected) => {
    const ids = [];

    for (let next: unknown = `/keepers?sort=${sort}&page[size]=1&page[after]=`; next;) {
      const { body } = await api.get<{ id: string }[]>(next as string);

      ids.push(...body.data!.map(({ id }) => id));
      next = body.links?.next;
    }

    expect(ids).toEqual(expected);
  });

  test('go with operators whose values are bound, and whose complement has the nulls', async () => {
    const not = encodeURIComponent('[{"not":{"name":"age","op":"multipleof","val":3}}]');

    expect(await api.ids('/keepers?filter[age][multipleof]=3')).toEqual(['2', '4']);
    expect(await api.ids(`/keepers?filter=${not}`)).toEqual(['1', '3']);
    expect(await api.ids("/keepers?filter[name][sameas]=Al' or '1'='1")).toEqual(['2']);
  });
});
