import { defineResource, ModelError } from '@resourcery/core';
import { Controller, createRouter } from '@resourcery/router';
import { memoryStore } from '@resourcery/store';
import { testClient } from '@resourcery/testing';

class Shelf {}
class Book {}

defineResource(Shelf, {
  type: 'shelves',
  id: { type: 'integer' },
  attributes: { name: { type: 'string' } },
  toMany: { books: { target: () => Book, inverse: 'shelf' } },
});

defineResource(Book, {
  type: 'books',
  id: { type: 'integer' },
  attributes: {
    title: { type: 'string' },
    addedAt: { type: 'datetime' },
    notes: { type: ['string'] },
  },
  toOne: { shelf: { target: () => Shelf } },
});

const LIKE = { title: { contains: 'a' } };
const SHELF_LIKE = { name: { contains: 'a' } };

function controllerFor(model, hooks) {
  class Hooks {}

  Object.assign(Hooks.prototype, hooks);
  Controller(model)(Hooks);

  return Hooks;
}

/** Serves one shelf with one book. `received` gathers the filter nodes that reach the store. */
async function serve(capabilities, bookHooks = {}, shelfHooks = {}) {
  const memory = memoryStore();
  const received = [];

  function record(filter) {
    received.push(filter);
    [filter.filters, filter.filter, filter.branches?.map((one) => one.filter)]
      .flatMap((nested) => nested ?? [])
      .forEach(record);
  }

  function watch(session) {
    for (const method of ['find', 'count', 'findRelated']) {
      const run = session[method].bind(session);

      session[method] = async (query, filter = query.filter) => {
        record(filter);
        query.sort?.forEach(({ path }) => path.forEach((step) => record(step.filter)));

        if (received.some(({ kind }) => kind === 'future')) return method === 'count' ? 0 : [];

        return run(query, filter);
      };
    }

    return session;
  }

  const resources = [Shelf, Book];
  const seeder = testClient(await createRouter({ resources, store: memory }));

  await seeder.post('/shelves', { data: { type: 'shelves', attributes: { name: 'a' } } });
  await seeder.post('/shelves/1/books', { data: { type: 'books', attributes: { title: 'a' } } });

  async function open(schemas) {
    const connection = await memory.open(schemas);
    const begin = async (options) => watch(await connection.begin(options));

    return { ...connection, ...capabilities, begin };
  }

  const controllers = [controllerFor(Book, bookHooks), controllerFor(Shelf, shelfHooks)];
  const client = testClient(await createRouter({ resources, controllers, store: { open } }));

  return { client, received, kinds: () => received.map(({ kind }) => kind) };
}

describe.each([
  ["a client's filter", '/books?filter[title][contains]=a', {}, {}],
  ['a scope', '/books', { scope: () => LIKE }, {}],
  ['the scope of an include', '/shelves?include=books', { scope: () => LIKE }, {}],
  ['the scope behind a size', '/shelves?filter[books][size]=1', { scope: () => LIKE }, {}],
  ['the scope behind a sort key', '/books?sort=shelf.name', {}, { scope: () => SHELF_LIKE }],
  ['the scope of a cursor page', '/books?page[after]=', { scope: () => LIKE }, {}],
  ["a hook's filter", '/books', { beforeList: ({ query }) => query.where({ not: LIKE }) }, {}],
  ...['find', 'count'].map((method) => [
    `transaction.${method}`,
    '/books',
    {
      async beforeList(_, { transaction }) {
        await transaction[method](Book, method === 'find' ? { where: LIKE } : LIKE);
      },
    },
    {},
  ]),
])('a filter kind in %s', (_, url, bookHooks, shelfHooks) => {
  it('reaches a store that does not rule it out', async () => {
    const { client, kinds } = await serve({}, bookHooks, shelfHooks);

    expect((await client.get(url)).status).toBe(200);
    expect(kinds()).toContain('like');
  });

  it('is a 400, and never reaches a store that lists it as unsupported', async () => {
    const { client, kinds } = await serve({ unsupported: ['like'] }, bookHooks, shelfHooks);
    const { status, body } = await client.get(url);

    expect([status, body.errors[0].detail]).toEqual([400, expect.stringContaining('"like"')]);
    expect(kinds()).not.toContain('like');
  });
});

it("keeps a kind that the router itself needs only out of clients' filters", async () => {
  const { client, kinds } = await serve({ unsupported: ['some'] });

  expect((await client.get('/books?filter[shelf.name]=a')).status).toBe(400);
  expect((await client.delete('/shelves/1')).status).toBe(204);
  expect(kinds()).toContain('some');
});

it('sends datetimes with three fraction digits, however many the client gave', async () => {
  const { client, received } = await serve({});

  for (const operator of ['eq', 'ne', 'lt', 'lte', 'gt', 'gte']) {
    await client.get(`/books?filter[addedAt][${operator}]=2024-01-01T00:00:00.123456Z`);
  }

  expect(new Set(received.flatMap(({ value, values }) => value ?? values ?? []))).toEqual(
    new Set(['2024-01-01T00:00:00.124Z']),
  );
});

// No kind or type is newer than 0.1 yet, so these tests make one up.
describe('a filter kind that 0.1 did not have', () => {
  const hooks = { beforeList: ({ query }) => void (query.filter = { kind: 'future' }) };

  it.each([
    [undefined, 400],
    [['type:future', 'filter:other'], 400],
    [['filter:future'], 200],
  ])('with supports of %j is %i', async (supports, status) => {
    const { client, kinds } = await serve({ supports }, hooks);

    expect((await client.get('/books')).status).toBe(status);
    expect(kinds().includes('future')).toBe(status === 200);
  });
});

describe.each([
  ['title', (type) => ({ ...type, format: 'future' })],
  ['notes', (type) => ({ ...type, element: { ...type.element, format: 'future' } })],
])('a value type that 0.1 did not have, in %s,', (property, change) => {
  const close = jest.fn(async () => {});

  function start(supports) {
    async function open(schemas) {
      const attribute = schemas[1].member(property);

      attribute.type = change(attribute.type);

      return { ...(await memoryStore().open(schemas)), supports, close };
    }

    return createRouter({ resources: [Shelf, Book], store: { open } });
  }

  it('stops start-up unless the store lists it', async () => {
    const error = await start(['filter:future']).catch((thrown) => thrown);

    expect(error).toBeInstanceOf(ModelError);
    expect(error.message).toMatch(new RegExp(`^Book.${property} .*"type:future" in supports`));
    expect(close).toHaveBeenCalledTimes(1);
  });

  it('is served by a store that lists it', async () => {
    expect((await testClient(await start(['type:future'])).get('/books')).status).toBe(200);
  });
});
