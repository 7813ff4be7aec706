import { validate } from 'class-validator';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { atOnce, codesOf, resource, serveWrites, tally } from './support/requests';
import { Basket, calls, Item, Shopper } from './support/shop';
import { watchStore } from './support/watched-store';

describeEachStore(
  "a write that runs the model's own code",
  (backend) => {
    let api;
    let watched;
    let shopper, basket, url;

    beforeAll(async () => {
      watched = watchStore(await backend.createStore());
      api = await serveWrites({
        resources: [Shopper, Basket, Item],
        classValidator: validate,
        store: watched.store,
      });
    });

    beforeEach(async () => {
      shopper = await api.create('shoppers', { nickname: ' Ann ', password: 'pw' });
      basket = await api.create('baskets', { currency: 'eur' });
      url = `/baskets/${basket}/relationships/items`;
      calls.length = 0;
    });

    const item = (price, fields) => api.create('items', { price, ...fields });
    const total = async () => (await api.attributesOf('baskets', basket)).total;

    it('stores what the setters made of the input, and does not repeat them on loading', async () => {
      await api.patch('shoppers', shopper, { email: 'ann@example.com' });

      expect(await api.attributesOf('shoppers', shopper)).toMatchObject({
        nickname: 'Ann',
        password: 'hash(pw)',
        formerNames: [],
      });
    });

    it('writes only the columns that changed, even those changed in place', async () => {
      watched.takeUpdates();
      await api.patch('shoppers', shopper, { nickname: 'Annie', email: null, password: 'pw' });

      expect(watched.takeUpdates()).toEqual(['shoppers: formerNames,nickname']);
      expect((await api.attributesOf('shoppers', shopper)).formerNames).toEqual(['Ann']);

      await api.patch('shoppers', shopper, { password: 'pw' });

      expect(watched.takeUpdates()).toEqual([]);
    });

    it('keeps nothing that a setter changed in place when the write then fails', async () => {
      const response = await api.patch('shoppers', shopper, { nickname: 'Annie', email: 'no' });

      expect(faultsOf(response)).toEqual([422, '/data/attributes/email']);
      expect((await api.attributesOf('shoppers', shopper)).formerNames).toEqual([]);
    });

    it("reports class-validator's findings together with the other problems", async () => {
      const fields = { nickname: 5, email: 'no' };
      const faults = [422, '/data/attributes/nickname', '/data/attributes/email'];

      expect(faultsOf(await api.post('shoppers', fields))).toEqual(faults);
      expect(faultsOf(await api.patch('shoppers', shopper, fields))).toEqual(faults);
    });

    it('creates through @Constructor and loads through @Restore', async () => {
      const fields = { currency: 'usd', budget: 9, owner: one('shoppers', shopper) };
      const id = await api.create('baskets', { ...fields, items: many('items', await item(4)) });

      expect(await api.attributesOf('baskets', id)).toEqual({
        currency: 'USD',
        budget: 9,
        total: 4,
      });
      expect((await api.attributesOf('shoppers', shopper)).basketsOpened).toBe(1);
      expect(calls).toEqual(['open', 'put']);
    });

    it('answers with what @Constructor throws', async () => {
      expect(faultsOf(await api.post('baskets', { currency: 'xxx' }))).toEqual([422, '/data']);
    });

    it('adds with @Adder or @Extender, and removes with @Remover', async () => {
      const [a, b, c] = [await item(1), await item(2), await item(4)];

      expect((await api.client.post(url, many('items', a))).status).toBe(204);
      expect((await api.client.post(url, many('items', a, b, c))).status).toBe(204);
      expect((await api.client.delete(url, many('items', b))).status).toBe(204);

      expect(calls).toEqual(['put', 'putAll', 'takeOut']);
      expect([await total(), await api.linked('baskets', basket, 'items')]).toEqual([5, [a, c]]);
    });

    it('replaces a to-many by removing and adding only the difference', async () => {
      const [a, b, c] = [await item(1), await item(2), await item(4)];

      await api.patch('baskets', basket, { items: many('items', a, b) });

      expect((await api.client.patch(url, many('items', b, c))).status).toBe(204);
      expect([calls, await total()]).toEqual([['putAll', 'takeOut', 'put'], 6]);
    });

    it('hands a resource created at the related URL to the adder', async () => {
      const post = (price) =>
        api.client.post(`/baskets/${basket}/items`, { data: resource('items', { price }) });

      expect([(await post(7)).status, (await post(5000)).status]).toEqual([201, 422]);
      expect(await total()).toBe(7);
      expect(await api.linked('baskets', basket, 'items')).toHaveLength(1);
    });

    it.each(['POST', 'PATCH'])(
      'shows the members when the adder passes over a %s',
      async (method) => {
        const kept = await item(3);

        await api.client.post(url, many('items', kept));

        const response = await api.client.request(method, url, many('items', kept, await item(0)));

        expect(response).toMatchObject({ status: 200, body: many('items', kept) });
      },
    );

    it('stores nothing when @Remover or @Validate refuses', async () => {
      const [a, b] = [await item(1), await item(2, { isOpened: true })];

      await api.client.post(url, many('items', a, b));

      expect(codesOf(await api.client.delete(url, many('items', a, b)))).toEqual([409, 'opened']);
      expect(faultsOf(await api.client.post(url, many('items', await item(998))))).toEqual([
        422,
        '/data',
      ]);
      expect(faultsOf(await api.patch('baskets', basket, { budget: 2 }))).toEqual([422, '/data']);
      expect([await total(), await api.linked('baskets', basket, 'items')]).toEqual([3, [a, b]]);
    });

    it("keeps an adder's total right when twenty add at once", async () => {
      const items = await atOnce(20, () => item(3));
      const responses = await atOnce(20, (n) => api.client.post(url, many('items', items[n])));

      expect([tally(responses), await total()]).toEqual([{ 204: 20 }, 60]);
    });

    it('loses none of twenty changes that a @Constructor makes to a relative', async () => {
      await atOnce(20, () =>
        api.create('baskets', { currency: 'eur', owner: one('shoppers', shopper) }),
      );

      expect((await api.attributesOf('shoppers', shopper)).basketsOpened).toBe(20);
    });
  },
  { needs: 'private to-many' },
);
