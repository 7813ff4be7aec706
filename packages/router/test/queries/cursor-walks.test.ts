import fc from 'fast-check';

import { describeEachStore } from '../../../testing/test/support/databases';
import { ITEM, itemResource, serveMarket, SORT, VALUES } from './support/market';
import { sorted } from './support/oracle';
import { numbersOf } from './support/staff';

const SORTS = [
  ...Object.keys(VALUES).map((name, index) => [index % 2 === 0 ? name : `-${name}`]),
  ['-id'],
  ['shop.parent.name', '-price'],
  ...fc.sample(
    SORT.filter(({ length }) => length > 1),
    { seed: 3, numRuns: 4, unbiased: true },
  ),
];

const SIZE = 11;

describeEachStore('a walk by cursor, while rows come and go', (backend) => {
  const arrivals = fc.sample(ITEM, { seed: 4, numRuns: 600, unbiased: true });
  const freeIds = arrivals.map((_, index) => ((index * 367) % 600) + 1).filter((id) => id % 10 > 0);

  let market;
  let rows;

  beforeAll(async () => {
    market = await serveMarket(await backend.createStore());
    rows = market.items;
  });

  /** Deletes the row that the next cursor falls on and one other, and adds two with scattered ids. */
  async function churn(edge) {
    const others = rows.filter((row) => row !== edge);
    const gone = [edge, others[freeIds.length % others.length]];
    const added = gone.map(() => ({ ...arrivals.pop(), id: freeIds.pop() }));

    const { status } = await market.client.operations([
      ...gone.map(({ id }) => ({ op: 'remove', ref: { type: 'items', id: String(id) } })),
      ...added.map((item) => ({ op: 'add', data: itemResource(item) })),
    ]);

    expect(status).toBe(200);

    rows = [...rows.filter((row) => !gone.includes(row)), ...added.map(market.rowOf)];
  }

  describe.each(['after', 'before'])('with page[%s]', (side) => {
    const inWalkingOrder = (list) => (side === 'after' ? list : list.toReversed());

    it.each(SORTS.map((sort) => sort.join()))('meets each row once under %s', async (sort) => {
      const atStart = rows;
      const seen = [];

      let url = `/items?sort=${sort}&fields[items]=&page[size]=${SIZE}&page[${side}]=`;
      let edge;

      while (url) {
        const response = await market.client.get(url);
        const order = inWalkingOrder(sorted(edge ? [edge, ...rows] : rows, sort.split(',')));
        const page = order.slice(order.indexOf(edge) + 1).slice(0, SIZE);

        expect(inWalkingOrder(numbersOf(response))).toEqual(page.map(({ id }) => id));

        seen.push(...page);
        url = response.body.links[side === 'after' ? 'next' : 'prev'];

        if (url) await churn((edge = page.at(-1)));
      }

      expect(new Set(seen).size).toBe(seen.length);
      expect(atStart.filter((row) => rows.includes(row) && !seen.includes(row))).toEqual([]);
    });
  });
});
