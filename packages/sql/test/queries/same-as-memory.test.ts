import type { RelationshipSchema } from '@resourcery/core';
import { mapping, sqlStore } from '@resourcery/sql';
import { memoryStore } from '@resourcery/store';
import { relatedTo } from '@resourcery/store/internal';

import { describeEachDatabase } from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { open, READ, type Opened } from '../support/open';
import { Keeper, ZOO } from '../support/zoo';
import { fillZoo, readZoo, SAMPLES } from '../support/zoo-rows';

const TEXT_OPERATORS = ['iexact', 'contains', 'icontains', 'startswith', 'iendswith'];
const PATTERNS = [
  '^a',
  'n$',
  '(?i)^ä',
  'a.b',
  '(?s)a.b',
  '(?m)^b$',
  '\\bann\\b',
  '^\\w+$',
  '\\d\\d',
  '[^\\d\\s]$',
  '\\x{c4}',
  '\\Q[a]\\E',
  '(?P<x>n){2}',
];

const ATTRIBUTE_FILTERS = [
  ...Object.entries(SAMPLES).flatMap(([property, values]) => [
    ...values.flatMap((value) =>
      ['eq', 'ne', 'lt', 'gte'].map((operator) => ({ [property]: { [operator]: value } })),
    ),
    { [property]: { in: values.slice(1) } },
    { [property]: { nin: values.slice(0, 2) } },
    { [property]: null },
  ]),
  ...[...SAMPLES.name, 'οδοσ', 'οδος', 'ik', 'ß𐐨', 'N'].flatMap((text) =>
    TEXT_OPERATORS.map((operator) => ({ name: { [operator]: text } })),
  ),
  ...['_', '_nn', '%\\%', 'a_b', '\\a%'].map((like) => ({ name: { like } })),
  ...['ann', 'Ann', 'a\\b', '😀'].map((skill) => ({ not: { skills: { all: [skill] } } })),
  ...['1.5', '9.0', '3'].map((tip) => ({ tips: { all: [tip] } })),
  ...[0.3, 0.30000000000000004, 1e21].map((score) => ({ scores: { all: [score] } })),
  ...[0, 4, 2 ** 40].map((size) => ({ skills: { size } })),
];

const RELATIONSHIP_FILTERS: [string, object][] = [
  ['keepers', { manager: [1, 2] }],
  ['keepers', { 'manager.manager.name': 'ann' }],
  ['keepers', { badge: null }],
  ['keepers', { 'badge.serial': { gt: '5' } }],
  ['keepers', { 'favourite.name': { ilike: 'ann' } }],
  ['keepers', { reports: { size: 4 } }],
  ['keepers', { watches: { size: 3 } }],
  ['keepers', { watches: '1' }],
  ['keepers', { 'pens.keepers.pens.keepers.animals.name': 'Ann' }],
  ['birds', { keeper: 2 }],
  ['pens', { remarks: { exists: true } }],
  ['pens', { 'keepers.id': 2 }],
  ['remarks', { subject: '1' }],
  ['remarks', { subject: { type: 'pens', id: '1' } }],
  ['remarks', { 'subject.name': 'ann' }],
];

const SORTS = [
  ...Object.keys(SAMPLES).flatMap((property) => [property, `-${property}`]),
  'isActive,-wage',
  '-isActive,-grade,-id',
  'shift,grade',
  'manager.name,-badge.serial',
  '-manager.manager.hiredAt',
];

const mappings = [
  mapping(Keeper, { indexes: ['age', '-age', 'name', '-hiredAt', ['isActive', '-wage']] }),
];

describeEachDatabase('answers', (database) => {
  describe.each(['url', 'db'])('by %s', (way) => {
    let sql: Opened;
    let memory: Opened;

    async function expectSame(label: unknown, ask: (store: Opened) => Promise<unknown>) {
      expect([label, await ask(sql)]).toEqual([label, await ask(memory)]);
    }

    beforeAll(async () => {
      const url = await database.createUrl();
      const target = way === 'url' ? { url } : { db: kyselyOn(url) };

      sql = await open(sqlStore({ ...target, mappings, createTables: true }), ZOO);
      memory = await open(memoryStore(), ZOO);

      await fillZoo(sql);
      await fillZoo(memory);
    });

    test('every value comes back as it went in', () => expectSame('rows', readZoo));

    test('filters on attributes find what the memory store finds', async () => {
      for (const where of ATTRIBUTE_FILTERS) {
        await expectSame(where, ({ ids }) => ids('keepers', where));
      }
    });

    test('regular expressions mean what they do in RE2, unless the store says it has none', async () => {
      const lacksMatch = database.name === 'sqlite' && way === 'db';

      expect(sql.connection.unsupported).toEqual(lacksMatch ? ['match'] : []);

      for (const match of lacksMatch ? [] : PATTERNS) {
        await expectSame(match, ({ ids }) => ids('keepers', { name: { match } }));
      }
    });

    test('filters across relationships, and their complements, do too', async () => {
      for (const [type, where] of RELATIONSHIP_FILTERS) {
        await expectSame(where, ({ ids }) => ids(type, where));
        await expectSame({ not: where }, ({ ids }) => ids(type, { not: where }));
      }
    });

    test.each(SORTS)('a cursor can stand at any row of sort=%s', async (sort) => {
      const query = { ...sql.query('keepers', undefined, sort), withPositions: true };
      const rows = await sql.find(query);
      const ids = rows.map(({ id }) => id);

      expect(ids).toEqual(await memory.ids('keepers', undefined, sort));

      const page = await sql.find({ ...query, offset: 17, limit: 5 });

      expect(page.map(({ id }) => id)).toEqual(ids.slice(17, 22));

      for (const [index, { position }] of rows.entries()) {
        const after = await sql.find({ ...query, after: position, limit: 5 });
        const before = await sql.find({ ...query, before: position });

        expect(after.map(({ id }) => id)).toEqual(ids.slice(index + 1, index + 6));
        expect(before.map(({ id }) => id)).toEqual(ids.slice(0, index));
      }
    });

    test.each([
      ['keepers', 'reports', 'keepers', 70_000],
      ['keepers', 'favourite', 'birds', 600],
      ['keepers', 'animals', 'animals', 600],
      ['keepers', 'pens', 'pens', 600],
      ['keepers', 'watches', 'animals', 600],
      ['pens', 'keepers', 'keepers', 70_000],
      ['pens', 'remarks', 'remarks', 600],
      ['remarks', 'subject', 'animals', 600],
    ])(
      '%s.%s loads its %s for %d parents in one statement',
      async (parent, property, target, length) => {
        const parentIds = Array.from({ length }, (_, index) => String(index));

        await expectSame(property, async ({ connection, schema, query }) => {
          const relationship = schema(parent).member(property) as RelationshipSchema;
          const session = await connection.begin(READ);
          const asked = { ...query(target, undefined, '-id'), relationship, parentIds };
          const related = await session.findRelated({ ...asked, limitEach: 2 });
          const count = await session.count(schema(target), relatedTo(relationship, parentIds));
          const byParent = related.toSorted((a, b) => a.parentId.localeCompare(b.parentId));

          return [byParent, count, session.statements];
        });
      },
    );
  });
});
