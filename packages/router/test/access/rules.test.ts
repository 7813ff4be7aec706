import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { memoryStore } from '@resourcery/store';

import { controllerOf, post, serveBlogWith } from '../controllers/support';
import { Comment, Post, Tag, User } from '../support/blog';
import { faultsOf, idsOf, includedOf, many, one, serve } from '../support/serve';

const withRules = (methods, options) => serveBlogWith([[Post, methods, options]]);

describe('scope', () => {
  test('can let everyone read and only the author write', async () => {
    const { client } = await withRules(
      { scope: (action, { user }) => action === 'read' || { author: user.id } },
      { upsert: true },
    );
    const bob = client.as({ id: 2 });
    const by = (id, author) => post(id, { title: 'New' }, { author: one('users', author) });

    expect(idsOf(await bob.get('/posts'))).toHaveLength(4);
    expect((await bob.patch('/posts/1', by(1, 2))).status).toBe(403);
    expect((await bob.patch('/posts/3', by(3, 1))).status).toBe(403);
    expect((await bob.put('/posts/9', by(9, 1))).status).toBe(403);
    expect((await bob.patch('/posts/3', by(3, 2))).status).toBe(200);
    expect((await bob.put('/posts/9', by(9, 2))).status).toBe(201);
  });

  test('is pushed into the query, and is not asked again for each row', async () => {
    const scope = jest.fn(async () => ({ views: { lt: 30 } }));
    const { client, requests } = await withRules({ scope });
    const response = await client.get('/posts?page[size]=2');

    expect(idsOf(response)).toEqual(['2', '3']);
    expect(response.body.meta).toEqual({ count: 3, totalPages: 2 });
    expect(requests.at(-1).queries).toBe(2);
    expect(scope).toHaveBeenCalledTimes(1);
  });

  test('can read the store, and sees what an earlier atomic operation wrote', async () => {
    const { client } = await withRules({
      scope: async (action, { transaction }) =>
        action === 'read' || (await transaction.count(Post)) < 5,
    });
    const add = { op: 'add', ...post(undefined, { title: 'New' }) };

    expect(faultsOf(await client.operations([add, add]))).toEqual([403, '/atomic:operations/1']);
  });

  test('cannot be widened by a hook', async () => {
    const { client } = await withRules({
      scope: () => ({ author: 2 }),
      beforeList: ({ query }) => (query.filter = { kind: 'and', filters: [] }),
    });

    expect(idsOf(await client.get('/posts'))).toEqual(['3']);
  });

  test('can allow a create whose result the caller may not read', async () => {
    const { client } = await withRules({ scope: (action) => action === 'create' });
    const { status, body } = await client.post(
      '/posts?include=author',
      post(undefined, { title: 'New' }),
    );

    expect([status, body.data, body.included]).toEqual([
      201,
      { type: 'posts', id: '5' },
      undefined,
    ]);
  });

  test.each([
    ['nothing', 403, () => undefined],
    ['a filter with an undefined value', 500, () => ({ author: undefined })],
    ['a filter on an unknown member', 500, () => ({ writer: 1 })],
    ['a string', 500, () => 'yes'],
    ['a rejection', 500, () => Promise.reject(new Error('Oops.'))],
  ])('opens nothing by giving %s', async (_, status, scope) => {
    const { client } = await withRules({ scope });

    expect((await client.get('/posts')).status).toBe(status);
    expect((await client.get('/users?include=posts')).text).not.toContain('First');
  });
});

describe('fields', () => {
  test('can be a list of the only fields to show', async () => {
    const { client } = await withRules({ fields: () => ['title'] });
    const { body } = await client.get('/users/2?include=&fields[posts]=views');
    const { data } = (await client.get('/posts/1')).body;

    expect([data.attributes, data.relationships]).toEqual([{ title: 'First' }, undefined]);
    expect(body.data.relationships).toBeUndefined();
  });

  test('keeps back all data of a relationship that is asked for with include', async () => {
    const { client } = await withRules(
      { fields: () => ({ except: ['comments'] }) },
      { defaultInclude: ['comments', 'author'] },
    );

    expect(faultsOf(await client.get('/posts/1?include=comments'))).toEqual([403, 'include']);
    expect(includedOf(await client.get('/posts/1'))).toEqual(['users/1']);
  });

  test.each([
    ['/posts?sort=views', 'sort'],
    ['/posts?filter[views]=10', 'filter[views]'],
    ['/comments?filter[post.views][gt]=10', 'filter[post.views][gt]'],
    [
      '/users?filter[id]=99&include=posts&includeFilter[posts][views]=10',
      'includeFilter[posts][views]',
    ],
    ['/users?filter[id]=99&include=posts&includeSort[posts]=views', 'includeSort[posts]'],
  ])('refuses %s, and names the parameter', async (url, parameter) => {
    const { client } = await withRules({ fields: () => ({ except: ['views'] }) });

    expect(faultsOf(await client.get(url))).toEqual([403, parameter]);
  });

  test('can differ between reading, creating and updating', async () => {
    const { client } = await withRules({ fields: (action) => action !== 'update' || ['title'] });

    expect((await client.post('/posts', post(undefined, { title: 'New', views: 5 }))).status).toBe(
      201,
    );
    expect(faultsOf(await client.patch('/posts/5', post(5, { views: 6 })))).toEqual([
      403,
      '/data/attributes/views',
    ]);
    expect((await client.patch('/posts/5', post(5, { title: 'Newer', views: 5 }))).status).toBe(
      200,
    );
    expect((await client.post('/users/1/relationships/posts', many('posts', 5))).status).toBe(403);
  });

  test('keeps a PUT from resetting what the caller could not have read', async () => {
    const fields = (action, { user }) => action !== 'read' || user.isAdmin || { except: ['views'] };
    const { client } = await withRules({ fields }, { upsert: true });

    await client.as({}).put('/posts/3', post(3, { title: 'New' }));

    expect((await client.as({ isAdmin: true }).get('/posts/3')).body.data.attributes).toEqual({
      title: 'New',
      views: 20,
    });
  });

  test.each([
    [{ except: ['veiws'] }, 'names "veiws"'],
    [{ only: ['title'] }, 'must give a boolean, a list or { except }'],
    ['title', 'must give a boolean, a list or { except }'],
  ])('shows nothing if it gives %j', async (rule, message) => {
    const { client, errors } = await withRules({ fields: () => rule });

    expect((await client.get('/posts/1')).status).toBe(500);
    expect(errors[0].error.message).toContain(message);
  });

  test.each(['netWorth', 'net-worth'])(
    "holds for the application's own sort key, named as %s",
    async (name) => {
      @Resource('clients')
      class Client {
        @IdAttribute({ type: 'integer' }) id;

        @Attribute({ type: 'integer' }) get netWorth() {
          return this.id;
        }
      }

      const { client } = await serve({
        resources: [Client],
        naming: 'kebab-case',
        store: memoryStore({
          sortKeys: [{ resource: Client, name: 'netWorth', type: 'integer', value: () => 1 }],
        }),
        controllers: [
          controllerOf(Client, {}, { fields: (_, { user }) => user.isAdmin || { except: [name] } }),
        ],
      });

      expect((await client.as({ isAdmin: true }).get('/clients?sort=net-worth')).status).toBe(200);
      expect(faultsOf(await client.as({}).get('/clients?sort=net-worth'))).toEqual([403, 'sort']);
    },
  );
});

describe("a controller's own create and update", () => {
  const save = (resource, input, transaction) => transaction.save(Object.assign(resource, input));
  const user = (id, posts) => ({
    data: { type: 'users', id, attributes: { name: 'Cy' }, relationships: { posts } },
  });

  async function start() {
    const users = controllerOf(
      User,
      {},
      {
        create: ({ input }, { transaction }) => save(new User(), input, transaction),
        update: ({ resource, input }, { transaction }) => save(resource, input, transaction),
      },
    );
    const posts = controllerOf(
      Post,
      {},
      { scope: (action) => action !== 'update' || { title: 'Free' } },
    );
    const { client } = await serve({
      resources: [User, Post, Comment, Tag],
      controllers: [users, posts],
    });

    for (const title of ['Locked', 'Free']) await client.post('/posts', post(undefined, { title }));

    return client;
  }

  test('cannot be used to take a row that the caller may not update', async () => {
    const client = await start();

    expect((await client.post('/users', user(undefined, many('posts', 1)))).status).toBe(403);

    const { id } = (await client.post('/users', user(undefined, many('posts', 2)))).body.data;

    expect((await client.patch(`/users/${id}`, user(id, many('posts', 1, 2)))).status).toBe(403);
    expect((await client.post(`/users/${id}/relationships/posts`, many('posts', 1))).status).toBe(
      403,
    );
    expect(idsOf(await client.get(`/users/${id}/posts`))).toEqual(['2']);
  });
});

test('a hook writes through the transaction whatever the rules say', async () => {
  const { client } = await serveBlogWith([
    [Post, { scope: (action) => action === 'read' }],
    [
      User,
      {
        async afterUpdate({ resource }, { transaction }) {
          await transaction.link(resource, 'posts', [await transaction.get(Post, 4)]);
        },
      },
    ],
  ]);

  await client.patch('/users/2', { data: { type: 'users', id: '2' } });

  expect(idsOf(await client.get('/users/2/posts'))).toEqual(['3', '4']);
});

test('a resource cannot set its own locked key by becoming its own member', async () => {
  @Resource('staff')
  class Staff {
    @IdAttribute({ type: 'integer', client: 'required' }) id;
    @ToOne(() => Staff, { inverse: 'reports' }) boss = null;
    @ToMany(() => Staff) reports = [];
  }

  const fields = (action, { user }) => action === 'read' || user.isAdmin || { except: ['boss'] };
  const { client } = await serve({
    resources: [Staff],
    controllers: [controllerOf(Staff, {}, { fields })],
  });
  const [admin, clerk] = [client.as({ isAdmin: true }), client.as({})];
  const staff = (id, relationships) => ({ data: { type: 'staff', id: String(id), relationships } });

  expect((await admin.post('/staff', staff(1, { reports: many('staff', 1) }))).status).toBe(201);
  expect((await admin.post('/staff', staff(2, { boss: one('staff', 1) }))).status).toBe(201);

  expect((await clerk.post('/staff/2/relationships/reports', many('staff', 2))).status).toBe(403);
  expect((await clerk.patch('/staff/2', staff(2, { reports: many('staff', 2) }))).status).toBe(403);
  expect((await clerk.delete('/staff/1/relationships/reports', many('staff', 1))).status).toBe(403);
  expect((await clerk.post('/staff', staff(3, { reports: many('staff', 3) }))).status).toBe(403);
  expect((await clerk.patch('/staff/1', staff(1, { reports: many('staff', 1, 2) }))).status).toBe(
    200,
  );
});

test('a scope with a wrong filter is named in the error', async () => {
  const { client, errors } = await withRules({ scope: () => ({ titel: 'First' }) });

  expect((await client.get('/posts')).status).toBe(500);
  expect(errors[0].error.message).toMatch(/^The scope of Post .* "read": .*"titel"/);
});
