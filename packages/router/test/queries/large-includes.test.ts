import { IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { createRouter } from '@resourcery/router';
import { mapping, sqlStore } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';

/** SQLite takes 32,766 parameters, and the other two 65,535. */
const COUNT = 66_000;

@Resource('sacks')
class Sack {
  @IdAttribute({ type: 'integer' }) id;
  @ToMany(() => Seed, { inverse: 'sack' }) seeds = [];
}

@Resource('seeds')
class Seed {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => Sack, { inverse: 'seeds' }) sack = null;
  @ToOne(() => Seed) twin = null;
  @ToMany(() => Seed) rivals = [];
}

const DIGITS = `(${Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(' union all ')})`;

const NUMBERS = `(
  select 1 + a.d + 10 * b.d + 100 * c.d + 1000 * e.d + 10000 * f.d as n
  from ${DIGITS} a, ${DIGITS} b, ${DIGITS} c, ${DIGITS} e, ${DIGITS} f
) numbers`;

describeEachDatabase(
  'an include over more ids than a statement can have parameters',
  (database) => {
    let router;
    let statements;

    beforeAll(async () => {
      const url = await database.createUrl();
      const rivals = { table: 'rivals', column: 'seed_id', targetColumn: 'rival_id' };

      router = await createRouter({
        resources: [Sack, Seed],
        store: sqlStore({
          url,
          createTables: true,
          mappings: [mapping(Seed, { joins: { rivals } })],
        }),
        limits: { resources: 3 * COUNT },
        onRequest: ({ queries }) => (statements = queries),
      });

      // The seeds in the sack have the ids from COUNT + 1 on, and each has a twin outside it.
      await runSql(
        url,
        `insert into sacks (id) values (1);
       insert into seeds (id) select n from ${NUMBERS} where n <= ${COUNT} order by n;
       insert into seeds (id, sack_id, twin_id) select id + ${COUNT}, 1, id from seeds;
       insert into rivals (seed_id, rival_id) values (${COUNT + 1}, 1), (${2 * COUNT}, 2), (${2 * COUNT}, 3)`,
      );
    });

    afterAll(() => router.close());

    // The test client is left out, since checking a document of this size takes long.
    async function includedIn(query) {
      const response = await router.fetch(new Request(`http://localhost/sacks/1?${query}`));
      const { included, errors } = await response.json();

      expect(errors).toBeUndefined();

      return included;
    }

    it('loads every to-one, in one statement', async () => {
      const included = await includedIn('include=seeds.twin&fields[seeds]=');

      expect(new Set(included.map(({ id }) => id)).size).toBe(2 * COUNT);
      expect(statements).toBe(3);
    });

    it('loads a narrowed to-many for the first parent and the last, in one statement', async () => {
      const included = await includedIn(
        'include=seeds.rivals&fields[seeds]=&includeLimit[seeds.rivals]=1&includeSort[seeds.rivals]=-id',
      );

      expect(included.slice(COUNT).map(({ id }) => id)).toEqual(['1', '3']);
      expect(statements).toBe(3);
    });
  },
);
