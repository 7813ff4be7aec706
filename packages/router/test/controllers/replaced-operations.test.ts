import { Comment, Post, Tag, User } from '../support/blog';
import { idsOf, includedOf, one, serve } from '../support/serve';
import { controllerOf, post, serveBlogWith } from './support';

test("a replaced list can run the client's query itself", async () => {
  const { client } = await serveBlogWith([
    [
      Post,
      {
        beforeList: ({ query }) => query.where({ views: { lt: 30 } }),
        list: async ({ query }, { transaction }) => ({
          resources: (await transaction.find(Post, query)).reverse(),
          count: await transaction.count(Post, query),
        }),
      },
    ],
  ]);
  const response = await client.get('/posts?sort=-id&page[size]=2&include=author');

  expect(idsOf(response)).toEqual(['3', '4']);
  expect(includedOf(response)).toEqual(['users/2']);
  expect(response.body.meta).toEqual({ count: 3, totalPages: 2 });
  expect(idsOf(await client.get(response.body.links.next))).toEqual(['2']);
  expect((await client.get('/posts?page[after]=')).status).toBe(400);
});

test('what a replaced list or read gives is still held to the scope', async () => {
  const { client } = await serveBlogWith([
    [
      Post,
      {
        scope: () => ({ author: 1 }),
        list: (_, { transaction }) => transaction.find(Post),
        read: ({ id }, { transaction }) => transaction.get(Post, id),
      },
    ],
  ]);

  expect(idsOf(await client.get('/posts'))).toEqual(['1', '2']);
  expect((await client.get('/posts/2')).status).toBe(200);
  expect((await client.get('/posts/3')).status).toBe(404);
});

test("a controller's own instance can stand beside stored rows in one document", async () => {
  const cached = Object.assign(new Post(), {
    id: 9,
    title: 'Cached',
    author: { type: 'users', id: '2' },
  });
  const { client } = await serveBlogWith([
    [
      Post,
      {
        list: async (_, { transaction }) => [
          await transaction.get(Post, 1),
          cached,
          await transaction.get(Post, 2),
        ],
      },
    ],
  ]);

  for (const url of ['/posts', '/posts?include=author']) {
    const { body } = await client.get(url);

    expect(body.data.map(({ relationships }) => relationships.author.data.id)).toEqual([
      '1',
      '2',
      '1',
    ]);
  }

  expect(includedOf(await client.get('/posts?include=comments'))).toHaveLength(3);
});

test('replaced writes get checked input, and run between their hooks', async () => {
  const calls = [];
  const methods = {
    beforeCreate: () => calls.push('before'),
    afterCreate: () => calls.push('after'),

    create({ input }, { transaction }) {
      calls.push('create');

      return transaction.save(Object.assign(new Post(), input, { views: 1 }));
    },

    update: ({ resource, input }) => (resource.title += ` ${input.title}`),
    delete: ({ resource }) => (resource.views = -1),
  };
  const { client } = await serve({
    resources: [User, Post, Comment, Tag],
    controllers: [controllerOf(Post, {}, methods)],
  });
  const stored = async () => (await client.get('/posts/1')).body.data.attributes;

  expect((await client.post('/posts', post(undefined, { title: 7 }))).status).toBe(422);
  expect(
    (await client.post('/posts', post(undefined, { title: 'A' }, { author: one('users', 1) })))
      .status,
  ).toBe(404);

  expect((await client.post('/posts', post(undefined, { title: 'A' }))).status).toBe(201);
  expect(calls).toEqual(['before', 'create', 'after']);

  await client.patch('/posts/1', post(1, { title: 'B', views: 5 }));
  expect(await stored()).toEqual({ title: 'A B', views: 1 });

  expect((await client.delete('/posts/1')).status).toBe(204);
  expect(await stored()).toEqual({ title: 'A B', views: -1 });
});
