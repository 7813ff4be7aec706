import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { CompiledQuery } from 'kysely';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { serve } from '../support/serve';

@Resource('events')
class Event {
  @IdAttribute({ type: 'integer', client: 'required' }) id!: number;
  @Attribute({ type: 'datetime' }) at!: Date;
}

const TABLES = {
  postgres: `create table events (id int primary key, at timestamp);
    insert into events select n, timestamp '2024-01-01' + n * interval '1.000001 second' from generate_series(1, 5000) n;
    create index by_time on events (at); analyze events`,
  mariadb: `create table events (id int primary key, at datetime(6), key by_time (at));
    insert into events select seq, timestamp '2024-01-01 00:00:00' + interval seq * 1000001 microsecond from seq_1_to_5000`,
};

for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'a filter on a column that keeps microseconds', (database) => {
    test.each([
      ['=2024-01-01T00:00:02Z', ['2']],
      ['[in]=2024-01-01T00:00:02Z,2024-01-01T00:00:04Z', ['2', '4']],
      ['[lte]=2024-01-01T00:00:02Z', ['1', '2']],
    ])('uses its index for %s', async (filter, ids) => {
      const url = await database.createUrl();
      const sent = [];
      const db = kyselyOn(url, { log: ({ query }) => void sent.push(query) });

      await runSql(url, TABLES[name]);

      const api = await serve([Event], { db });

      expect(await api.ids(`/events?sort=at&filter[at]${filter}`)).toEqual(ids);

      const { sql, parameters } = sent.findLast((query) => query.sql.includes('order by'));
      const { rows } = await db.executeQuery(CompiledQuery.raw(`explain ${sql}`, parameters));

      expect(JSON.stringify(rows)).toMatch(/by_time.*Index Cond|"type":"range".*"key":"by_time"/);
    });
  });
}
