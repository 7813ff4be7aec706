import { IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { atOnce, codesOf, serveWrites, tally } from './support/requests';

@Resource('orders')
class Order {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => Customer, { inverse: 'orders', required: true }) customer;
}

@Resource('customers')
class Customer {
  @IdAttribute({ type: 'integer' }) id;
  @ToMany(() => Order, { inverse: 'customer' }) orders = [];
  @ToOne(() => Card, { inverse: 'owner' }) card = null;
  @ToOne(() => Club, { inverse: 'members' }) club = null;
}

@Resource('cards')
class Card {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => Customer, { inverse: 'card', required: true }) owner;
}

@Resource('clubs')
class Club {
  @IdAttribute({ type: 'integer' }) id;
  @ToMany(() => Customer, { inverse: 'club', required: true }) members = [];
}

@Resource('mailings')
class Mailing {
  @IdAttribute({ type: 'integer' }) id;
  @ToMany(() => Customer, { required: true }) recipients = [];
}

@Resource('folders')
class Folder {
  @IdAttribute({ type: 'string', client: 'allowed' }) id;
  @ToOne(() => Folder, { inverse: 'children', required: true }) parent;
  @ToMany(() => Folder, { inverse: 'parent' }) children = [];
}

describeEachStore('a required relationship', (backend) => {
  let api;
  let ann, bob;

  beforeAll(async () => {
    const resources = [Order, Customer, Card, Club, Mailing, Folder];

    api = await serveWrites({ resources, store: await backend.createStore() });
  });

  beforeEach(async () => {
    [ann, bob] = [await api.create('customers'), await api.create('customers')];
  });

  it('must be given on create', async () => {
    for (const [type, fields, name] of [
      ['orders', {}, 'customer'],
      ['orders', { customer: one('customers', null) }, 'customer'],
      ['clubs', { members: many('customers') }, 'members'],
    ]) {
      expect(faultsOf(await api.post(type, fields))).toEqual([422, `/data/relationships/${name}`]);
    }
  });

  it('cannot be emptied from either side, and says why', async () => {
    const order = await api.create('orders', { customer: one('customers', ann) });

    for (const response of [
      await api.patch('orders', order, { customer: one('customers', null) }),
      await api.client.patch(`/orders/${order}/relationships/customer`, { data: null }),
      await api.patch('customers', ann, { orders: many('orders') }),
      await api.client.delete(`/customers/${ann}/relationships/orders`, many('orders', order)),
    ]) {
      expect(codesOf(response)).toEqual([422, 'required']);
      expect(response.body.errors[0].detail).toMatch(/"customer".* is required/);
    }

    expect(await api.linked('orders', order, 'customer')).toBe(ann);
  });

  it('can move to another parent', async () => {
    const order = await api.create('orders', { customer: one('customers', ann) });

    await api.patch('customers', bob, { orders: many('orders', order) });

    expect(await api.linked('orders', order, 'customer')).toBe(bob);
  });

  it('keeps what it points at from being deleted', async () => {
    await api.create('orders', { customer: one('customers', ann) });

    const response = await api.client.delete(`/customers/${ann}`);

    expect(codesOf(response)).toEqual([409, 'reference']);
    expect(response.body.errors[0].detail).toMatch(/orders point at it with "customer"/);
  });

  it('keeps a one-to-one from leaving its former partner without one', async () => {
    const first = await api.create('cards', { owner: one('customers', ann) });
    const second = await api.create('cards', { owner: one('customers', bob) });

    expect(faultsOf(await api.patch('customers', ann, { card: one('cards', second) }))).toEqual([
      422,
      '/data/relationships/card',
    ]);
    expect((await api.post('cards', { owner: one('customers', ann) })).status).toBe(422);
    expect(await api.linked('customers', ann, 'card')).toBe(first);
    expect(await api.linked('customers', bob, 'card')).toBe(second);
  });

  it.each([
    ['clubs', 'members'],
    ['mailings', 'recipients'],
  ])('keeps the last of %s.%s from being removed or deleted', async (type, name) => {
    const id = await api.create(type, { [name]: many('customers', ann, bob) });
    const url = `/${type}/${id}/relationships/${name}`;

    expect((await api.client.delete(`/customers/${bob}`)).status).toBe(204);
    expect(codesOf(await api.client.delete(url, many('customers', ann)))).toEqual([
      422,
      'required',
    ]);
    expect(codesOf(await api.client.delete(`/customers/${ann}`))).toEqual([422, 'required']);
    expect(await api.linked(type, id, name)).toEqual([ann]);
  });

  it('keeps its last member when two leave at once', async () => {
    await api.warmUp('clubs');

    const club = await api.create('clubs', { members: many('customers', ann, bob) });

    const responses = await atOnce(2, (n) =>
      api.patch('customers', [ann, bob][n], { club: one('clubs', null) }),
    );

    expect(tally(responses)).toEqual({ 200: 1, 422: 1 });
    expect(await api.linked('clubs', club, 'members')).toHaveLength(1);
  });

  it('can point at its own new resource', async () => {
    await api.create('folders', { id: 'root', parent: one('folders', 'root') });

    expect(await api.linked('folders', 'root', 'children')).toEqual(['root']);
  });

  it('is blamed on the side that the client wrote, when both are of one type', async () => {
    await api.create('folders', { id: 'home', parent: one('folders', 'home') });

    expect(faultsOf(await api.patch('folders', 'home', { children: many('folders') }))).toEqual([
      422,
      '/data/relationships/children',
    ]);
  });
});
