import fc from 'fast-check';

import { describeEachStore } from '../../../testing/test/support/databases';
import { LETTERS, serveMarket, SORT } from './support/market';
import { passes, sorted } from './support/oracle';
import { FILTER, spell } from './support/random-filters';
import { cursorsOf, numbersOf } from './support/staff';

// Every store gets the same queries and is held to the same answers, so they agree with each other.
const SEED = Number(process.env.RESOURCERY_SEED ?? 20_240_408);
const SPELLING = fc.constantFrom('json', 'brackets', 'prefix');

const check = (numRuns, ...property) =>
  fc.assert(fc.asyncProperty(...property), { seed: SEED, numRuns });

const idsIn = (rows) => rows.map(({ id }) => id);

describeEachStore('random queries give what an independent oracle gives', (backend) => {
  let market;

  const get = (path, ...parameters) =>
    market.client.get(`${path}?${new URLSearchParams(parameters.flat())}`);

  const expected = (rows, filter, sort) =>
    idsIn(
      sorted(
        rows.filter((row) => passes(row, filter)),
        sort,
      ),
    );

  beforeAll(async () => {
    market = await serveMarket(await backend.createStore());
  });

  it('for a filter, a sort and a page', async () => {
    const PAGE = fc.record({
      isByNumber: fc.boolean(),
      start: fc.nat(2),
      size: fc.integer({ min: 1, max: 40 }),
    });
    const counts = [];

    await check(500, FILTER, SPELLING, SORT, PAGE, async (filter, spelling, sort, page) => {
      const { isByNumber, start, size } = page;
      const all = expected(market.items, filter, sort);
      const offset = isByNumber ? start * size : start;

      const response = await get('/items', spell(filter, spelling), [
        ['sort', sort.join()],
        ['fields[items]', ''],
        isByNumber ? ['page[number]', start + 1] : ['page[offset]', start],
        [isByNumber ? 'page[size]' : 'page[limit]', size],
      ]);

      expect(numbersOf(response)).toEqual(all.slice(offset, offset + size));
      expect(response.body.meta.count).toBe(all.length);

      counts.push(all.length);
    });

    // Filters that match all or nothing would prove little.
    expect(counts.filter((count) => count > 0 && count < 60).length).toBeGreaterThan(250);
  });

  it.each(['contains', 'icontains'])('for %s with every awkward letter', async (op) => {
    for (const val of LETTERS) {
      const filter = { name: 'name', op, val };
      const ids = expected(market.items, filter, []);
      const response = await get('/items', spell(filter, 'brackets'), [['page[size]', 60]]);

      expect(ids).not.toHaveLength(0);
      expect([val, numbersOf(response)]).toEqual([val, ids]);
    }
  });

  it('for the cursors of any two rows, whether or not those pass the filter', () =>
    check(60, FILTER, SORT, fc.nat(59), fc.nat(59), async (filter, sort, start, end) => {
      const common = [
        ['sort', sort.join()],
        ['fields[items]', ''],
      ];
      const cursors = cursorsOf(
        await get('/items', common, [
          ['page[after]', ''],
          ['page[size]', 60],
        ]),
      );
      const after = ['page[after]', cursors[start]];
      const before = ['page[before]', cursors[end]];

      const order = sorted(market.items, sort);
      const between = (from, to) => expected(order.slice(from, to), filter, sort);
      const read = async (...page) =>
        numbersOf(await get('/items', common, spell(filter, 'json'), page));

      expect(await read(after)).toEqual(between(start + 1).slice(0, 25));
      expect(await read(before)).toEqual(between(0, end).slice(-25));
      expect(await read(after, before)).toEqual(between(start + 1, end));
    }));

  it('for a filter, a sort and a limit on an include', () =>
    check(
      80,
      fc.constantFrom('shops', 'labels'),
      FILTER,
      SPELLING,
      SORT,
      fc.nat(6),
      async (type, filter, spelling, sort, limit) => {
        const { body, text } = await get(
          `/${type}`,
          spell(filter, spelling, 'includeFilter[items]'),
          [
            ['include', 'items'],
            ['fields[items]', ''],
            ['includeSort[items]', sort.join()],
            ['includeLimit[items]', limit],
          ],
        );

        const shown = body.data?.map(({ relationships: { items } }) => [
          items.data.map(({ id }) => Number(id)),
          items.meta?.truncated ?? false,
        ]);

        expect(shown ?? text).toEqual(
          market[type]
            .map(({ relatives }) => expected(relatives.items, filter, sort))
            .map((all) => [all.slice(0, limit), all.length > limit]),
        );
      },
    ));
});
