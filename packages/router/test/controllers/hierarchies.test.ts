import { IdAttribute, Resource } from '@resourcery/core';

import { idsOf, serve } from '../support/serve';
import { controllerOf } from './support';

@Resource('animals')
class Animal {
  @IdAttribute({ type: 'integer' }) id;
}

@Resource('cats')
class Cat extends Animal {}

@Resource('dogs')
class Dog extends Animal {}

const signing = (name) => ({
  afterCreate: (_, { meta }) => (meta.by = name),
  afterRead: (_, { meta }) => (meta.by = name),
});

/** Cats have no controller, and dogs have one without rules. */
async function start(rules = {}) {
  const { client } = await serve({
    resources: [Animal, Cat, Dog],
    controllers: [
      controllerOf(Animal, { path: 'pets' }, { ...signing('animals'), ...rules }),
      controllerOf(Dog, {}, signing('dogs')),
    ],
  });

  return { client, create: (type) => client.post('/pets', { data: { type } }) };
}

test("a subclass without a controller uses its parent's, at a path of its own", async () => {
  const { create } = await start();

  expect(await create('cats')).toMatchObject({
    headers: { location: '/cats/1' },
    body: { meta: { by: 'animals' } },
  });
});

test("a write runs the hooks of the concrete class, and a read ends with those of the URL's", async () => {
  const { client, create } = await start();

  expect((await create('dogs')).body.meta.by).toBe('dogs');
  expect((await client.get('/dogs/1')).body.meta.by).toBe('dogs');
  expect((await client.get('/pets/1')).body.meta.by).toBe('animals');
});

test("a subclass's controller does not lift its parent's scope by having none", async () => {
  const { client, create } = await start({ scope: (action) => action === 'create' || { id: 2 } });

  await create('dogs');
  await create('dogs');

  expect(idsOf(await client.get('/dogs'))).toEqual(['2']);
  expect((await client.delete('/dogs/1')).status).toBe(404);
});
