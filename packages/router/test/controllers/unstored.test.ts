import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { faultsOf, idsOf, includedOf, many, one, serve } from '../support/serve';
import { controllerOf } from './support';

@Resource('shops')
class Shop {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name;
  @Attribute({ type: 'string' }) code;

  @ToOne(() => City) get city() {
    return this.code ? { type: 'cities', id: this.code } : null;
  }
}

@Resource('cities')
class City {
  @IdAttribute({ type: 'string', client: 'required' }) id;
  @Attribute({ type: 'integer' }) degrees = 0;
  @ToOne(() => Shop) flagship = null;
  @ToMany(() => Shop) shops = [];
  @ToMany(() => City) twins = [];
  @ToMany(() => Street) streets = [];
}

@Resource('streets')
class Street {
  @IdAttribute({ type: 'string' }) id = 'high';
}

const city = (id, attributes, relationships) => ({
  data: { type: 'cities', id, attributes, relationships },
});
const {
  data: [first, second, third],
} = many('shops', 1, 2, 3);

/** Shops are stored, cities live in a Map, and streets exist only inside a city. */
async function serveCities(cityMethods = {}, shopMethods = {}) {
  const cities = new Map([
    [
      'oslo',
      {
        degrees: 4,
        flagship: second,
        shops: [first, second, third],
        twins: [['cities', 'rome']],
        streets: [new Street()],
      },
    ],
    ['rome', { degrees: 19 }],
  ]);

  const find = (id) => cities.get(id) && Object.assign(new City(), cities.get(id), { id });
  const read = jest.fn(({ id }) => find(id));

  const methods = {
    read,
    list: ({ query }) => ({
      resources: [...cities.keys()].slice(query.offset, query.offset + query.limit).map(find),
      count: cities.size,
    }),
    create: ({ id, input }) => cities.set(id, input) && find(id),
    update: ({ resource, input }) => cities.set(resource.id, Object.assign(resource, input)),
    delete: ({ resource }) => cities.delete(resource.id),
    ...cityMethods,
  };

  const served = await serve({
    resources: [Shop, City, Street],
    controllers: [
      controllerOf(City, { stored: false }, methods),
      controllerOf(Street, { stored: false }),
      controllerOf(Shop, {}, shopMethods),
    ],
  });

  for (const [name, code] of [
    ['B', 'oslo'],
    ['C', 'oslo'],
    ['A', 'nowhere'],
  ]) {
    await served.client.post('/shops', { data: { type: 'shops', attributes: { name, code } } });
  }

  read.mockClear();

  return { ...served, cities, read };
}

test('an unstored resource is listed, paged and read without the store', async () => {
  const { client, requests } = await serveCities();
  const page = await client.get('/cities?page[size]=1&page[number]=2');

  expect(page.body).toMatchObject({
    data: [{ id: 'rome', attributes: { degrees: 19 } }],
    meta: { count: 2 },
  });
  expect(requests.at(-1).queries).toBe(0);
  expect((await client.get('/cities/rome')).status).toBe(200);
  expect((await client.get('/cities/paris')).status).toBe(404);
});

test('it is created, updated and deleted by its controller, from checked input', async () => {
  const { client, cities } = await serveCities();

  expect(faultsOf(await client.post('/cities', city('bern', { degrees: 'cold' })))).toEqual([
    422,
    '/data/attributes/degrees',
  ]);
  expect(await client.post('/cities', city('bern', { degrees: 1 }))).toMatchObject({
    status: 201,
    headers: { location: '/cities/bern' },
  });
  expect(
    (await client.patch('/cities/bern', city('bern', { degrees: 2 }))).body.data.attributes,
  ).toEqual({ degrees: 2 });
  expect(cities.get('bern').degrees).toBe(2);
  expect((await client.delete('/cities/bern')).status).toBe(204);
  expect((await client.delete('/cities/bern')).status).toBe(404);
});

test('only the operations that have a method are served', async () => {
  const { client } = await serveCities({ list: undefined, delete: undefined });

  expect((await client.get('/cities')).status).toBe(405);
  expect((await client.delete('/cities/rome')).status).toBe(405);
});

test('a stored resource includes it, and each one is read once', async () => {
  const { client, read } = await serveCities();
  const response = await client.get('/shops?include=city');

  expect(response.body.data.map(({ relationships }) => relationships.city.data?.id)).toEqual([
    'oslo',
    'oslo',
    undefined,
  ]);
  expect(includedOf(response)).toEqual(['cities/oslo']);
  expect(read.mock.calls.map(([{ id }]) => id)).toEqual(['oslo', 'nowhere']);
  expect((await client.get('/shops/1/city')).body.data.id).toBe('oslo');
  expect((await client.get('/shops?filter[city.degrees]=4')).status).toBe(400);
});

test('the stored resources that it points at are included, filtered and sorted', async () => {
  const { client } = await serveCities();
  const narrowed = await client.get(
    '/cities/oslo?include=shops&includeSort[shops]=name&includeLimit[shops]=2',
  );

  expect(includedOf(await client.get('/cities?include=flagship'))).toEqual(['shops/2']);
  expect(narrowed.body.data.relationships.shops).toMatchObject(many('shops', 3, 1));
  expect(idsOf(await client.get('/cities/oslo/shops?filter[name][ne]=B&sort=name'))).toEqual([
    '3',
    '2',
  ]);
});

test('its unstored relatives are included and paged, but neither filtered nor sorted', async () => {
  const { client } = await serveCities();

  expect(includedOf(await client.get('/cities/oslo?include=twins,streets'))).toEqual([
    'cities/rome',
    'streets/high',
  ]);
  expect(idsOf(await client.get('/cities/oslo/twins'))).toEqual(['rome']);

  for (const query of [
    '/twins?sort=degrees',
    '?include=twins&includeSort[twins]=degrees',
    '?include=twins&includeFilter[twins][degrees]=1',
  ]) {
    expect((await client.get(`/cities/oslo${query}`)).status).toBe(400);
  }
});

test('its relationships are changed through update', async () => {
  const { client } = await serveCities();

  await client.patch('/cities/rome/relationships/flagship', one('shops', 3));
  await client.post('/cities/rome/relationships/shops', many('shops', 1, 2));
  await client.delete('/cities/rome/relationships/shops', many('shops', 1));
  await client.post('/cities/rome/relationships/twins', many('cities', 'oslo'));

  expect(includedOf(await client.get('/cities/rome?include=flagship,shops,twins'))).toEqual([
    'cities/oslo',
    'shops/2',
    'shops/3',
  ]);
  expect((await client.post('/cities/rome/relationships/shops', many('shops', 9))).status).toBe(
    404,
  );
});

test("it shows no stored relative outside the caller's scope, and keeps those on replace", async () => {
  const { client, cities } = await serveCities(
    {},
    { scope: (action) => action !== 'read' || { name: { ne: 'C' } } },
  );
  const response = await client.get('/cities/oslo?include=shops,flagship');

  expect(includedOf(response)).toEqual(['shops/1', 'shops/3']);
  expect(response.body.data.relationships.flagship.data).toBeNull();

  await client.patch('/cities/oslo/relationships/shops', many('shops'));

  expect(cities.get('oslo').shops.map(({ id }) => id)).toEqual([2]);
});

test('a scope of false hides it on every path, without asking its controller', async () => {
  const { client, read } = await serveCities({ scope: () => false });

  expect((await client.get('/cities')).status).toBe(403);
  expect((await client.get('/cities/oslo')).status).toBe(404);
  expect(includedOf(await client.get('/shops?include=city'))).toEqual([]);
  expect(read).not.toHaveBeenCalled();
});

test.each([
  ['must be true or false', { scope: () => ({ degrees: 4 }) }],
  ['no transaction holds it', { read: ({ id }, { transaction }) => transaction.get(City, id) }],
])('treating it as stored is a fault that says: %s', async (message, methods) => {
  const { client, errors } = await serveCities(methods);

  expect((await client.get('/cities/oslo')).status).toBe(500);
  expect(errors.at(-1).error.message).toContain(message);
});
