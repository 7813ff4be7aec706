import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Type } from 'class-transformer';

import {
  describeDatabase,
  describeEachStore,
  runSql,
} from '../../../testing/test/support/databases';
import { idsOf, serve } from '../support/serve';

const FINE = '2026-01-02T03:04:05.405871+00:00';
const at = (fraction) => `2026-01-02T03:04:05.${fraction}Z`;

class Span {
  @Type(() => Date) start;
}

@Resource('events')
class Event {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'datetime' }) at;
  @Attribute({ type: ['datetime'] }) repeats;
  @Attribute({ type: () => Span }) span;
}

const event = (attributes) => ({ data: { type: 'events', attributes } });

describeEachStore('a datetime with more digits than a millisecond', ({ createStore }) => {
  it('is cut in a body, never rounded', async () => {
    const { client } = await serve({ resources: [Event], store: await createStore() });
    const sent = {
      at: FINE,
      repeats: ['2026-01-02T04:04:05.9999999+01:00'],
      span: { start: FINE },
    };
    const kept = { at: at(405), repeats: [at(999)], span: { start: at(405) } };

    expect((await client.post('/events', event(sent))).body.data.attributes).toEqual(kept);
    expect((await client.get('/events/1')).body.data.attributes).toEqual(kept);
  });

  it('is compared in a filter with all its digits', async () => {
    const { client } = await serve({ resources: [Event], store: await createStore() });
    const ids = async (filter) => idsOf(await client.get(`/events?filter${filter}`)).join('');

    for (const value of [at(404), at(405), at(406)]) {
      await client.post('/events', event({ at: value, repeats: [value] }));
    }

    await client.post('/events', event({}));

    const expected = {
      [`[at]=${FINE}`]: '',
      [`[at]=${at(405000)}`]: '2',
      [`[at][ne]=${FINE}`]: '1234',
      [`[at][lt]=${FINE}`]: '12',
      [`[at][lte]=${FINE}`]: '12',
      [`[at][gt]=${FINE}`]: '3',
      [`[at][gte]=${FINE}`]: '3',
      [`[at][between]=${at(404001)},${FINE}`]: '2',
      [`[at][in]=${FINE},${at(406000)}`]: '3',
      [`[repeats][all]=${FINE}`]: '',
      ['[at][lte]=9999-12-31T23:59:59.9999999Z']: '123',
      ['[at][gt]=9999-12-31T23:59:59.9999999Z']: '',
    };

    for (const [filter, found] of Object.entries(expected)) {
      expect([filter, await ids(filter)]).toEqual([filter, found]);
    }
  });
});

@Resource('visits')
class Visit {
  @IdAttribute({ type: 'integer', client: 'required' }) id;
  @Attribute({ type: 'datetime' }) whole = new Date(at(999));
  @Attribute({ type: 'datetime' }) tenths;
}

for (const [name, type] of [
  ['postgres', 'timestamp'],
  ['mariadb', 'datetime'],
] as const) {
  describeDatabase(name, 'a column of lower precision', ({ createUrl, createStore }) => {
    it("cuts a client's datetime and the model's own, and the response shows it", async () => {
      const url = await createUrl();

      await runSql(
        url,
        `create table visits (id int primary key, whole ${type}(0), tenths ${type}(1))`,
      );

      const { client } = await serve({ resources: [Visit], store: await createStore({ url }) });
      const visit = { data: { type: 'visits', id: '1', attributes: { tenths: at(987654) } } };
      const kept = { whole: at('000'), tenths: at(900) };
      const ids = async (filter) => idsOf(await client.get(`/visits?filter[whole]${filter}`));

      expect((await client.post('/visits', visit)).body.data.attributes).toEqual(kept);
      expect((await client.patch('/visits/1', visit)).body.data.attributes).toEqual(kept);
      expect((await client.get('/visits/1')).body.data.attributes).toEqual(kept);

      expect(await ids(`=${at(500)}`)).toEqual([]);
      expect(await ids(`[gte]=${at(500)}`)).toEqual([]);
      expect(await ids(`[lt]=${at(500)}`)).toEqual(['1']);
    });
  });
}
