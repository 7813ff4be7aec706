import { Comment, Post, Tag, User } from '../support/blog';
import { faultsOf, idsOf, includedOf, many, one, serve } from '../support/serve';
import { controllerOf, post, serveBlogWith } from './support';

const withOptions = (options, methods = {}) => serveBlogWith([[Post, methods, options]]);

test('path moves the URLs and the links, and leaves the type', async () => {
  const { client, router } = await withOptions({ path: 'blog posts' });
  const { body } = await client.get('/users/1?include=posts');

  expect(body.included[0]).toMatchObject({ type: 'posts', links: { self: '/blog%20posts/1' } });
  expect((await client.get('/blog%20posts/1')).status).toBe(200);
  expect((await client.get('/posts/1')).status).toBe(404);
  expect(
    (await client.post('/blog%20posts', post(undefined, { title: 'New' }))).headers.location,
  ).toBe('/blog%20posts/5');
  expect(router.url(Post, 1)).toBe('/blog%20posts/1');
});

test('an operation that is left out is refused by every route', async () => {
  const { client } = await serve({
    resources: [User, Post, Comment, Tag],
    controllers: [controllerOf(Post, { operations: ['list', 'read'] })],
  });
  const fresh = post(undefined, { title: 'New' });

  await client.post('/users', { data: { type: 'users', attributes: { name: 'Ann' } } });

  expect(await client.post('/posts', fresh)).toMatchObject({
    status: 405,
    headers: { allow: 'GET, HEAD, OPTIONS' },
  });
  expect((await client.post('/users/1/posts', fresh)).status).toBe(405);
  expect((await client.operations([{ op: 'add', ...fresh }])).status).toBe(403);
  expect(idsOf(await client.get('/posts'))).toEqual([]);
});

test('a type without update and delete cannot be changed from its far side either', async () => {
  const { client } = await withOptions({ operations: ['list', 'read', 'create'] });
  const before = await client.get('/posts');

  expect((await client.patch('/posts/1', post(1, { title: 'X' }))).status).toBe(403);
  expect((await client.patch('/posts/1/relationships/author', one('users', 2))).status).toBe(403);
  expect((await client.post('/users/2/relationships/posts', many('posts', 1))).status).toBe(403);
  expect((await client.patch('/comments/1/post', post(1, { title: 'X' }))).status).toBe(403);
  expect((await client.delete('/posts/4')).status).toBe(405);
  expect(await client.get('/posts')).toEqual(before);
});

test('a type without read has no links of its own', async () => {
  const { client } = await withOptions({ operations: ['list', 'create'] });

  expect((await client.get('/posts')).text).not.toContain('/posts/1');
  expect((await client.get('/posts/1')).status).toBe(405);
  expect((await client.get('/posts/1/author')).status).toBe(405);
});

test('upsert and bulk delete are off until they are asked for', async () => {
  const off = (await withOptions({})).client;
  const on = (await withOptions({ upsert: true, bulkDelete: true })).client;

  expect((await off.put('/posts/9', post(9, { title: 'Ninth' }))).status).toBe(405);
  expect((await off.delete('/posts?filter[views]=20')).status).toBe(405);

  expect((await on.put('/posts/9', post(9, { title: 'Ninth' }))).status).toBe(201);
  expect((await on.put('/posts/9', post(9, { title: 'Again' }))).status).toBe(200);
  expect((await on.delete('/posts?filter[views]=20')).body.meta).toEqual({ count: 1 });
  expect(idsOf(await on.get('/posts'))).toEqual(['1', '2', '4', '9']);
});

test('requireIfMatch refuses a blind write', async () => {
  const { client } = await withOptions({ requireIfMatch: true });
  const { etag } = (await client.get('/posts/4')).headers;

  expect(faultsOf(await client.patch('/posts/4', post(4, { views: 1 })))).toEqual([
    428,
    'If-Match',
  ]);
  expect((await client.delete('/posts/4')).status).toBe(428);
  expect((await client.patch('/posts/4', post(4, { views: 1 }), { 'if-match': etag })).status).toBe(
    200,
  );
});

test.each([
  ['number', 'page[number]=2&page[size]=3'],
  ['offset', 'page[offset]=3&page[limit]=3'],
  ['cursor', 'page[after]='],
])('pagination: %s and pageSize shape the first page', async (pagination, next) => {
  const { client } = await withOptions({ pagination, pageSize: 3 });
  const first = await client.get('/posts');

  expect(idsOf(first)).toEqual(['1', '2', '3']);
  expect(decodeURIComponent(first.body.links.next)).toContain(next);
  expect(idsOf(await client.get(first.body.links.next))).toEqual(['4']);
});

test('count: false saves the count and its query', async () => {
  const { client, requests } = await withOptions({ count: false, pageSize: 3 });
  const { body } = await client.get('/posts');

  expect(body.meta).toBeUndefined();
  expect(body.links.next).not.toBeNull();
  expect(requests.at(-1).queries).toBe(1);
});

test('count: true counts under cursor paging too', async () => {
  const { client } = await withOptions({ count: true, pagination: 'cursor' });

  expect((await client.get('/posts')).body.meta.count).toBe(4);
});

test('defaultSort holds, at related URLs too, until the client sorts', async () => {
  const { client } = await withOptions({ defaultSort: 'views,-title' });

  expect(idsOf(await client.get('/posts'))).toEqual(['2', '4', '3', '1']);
  expect(idsOf(await client.get('/users/1/posts'))).toEqual(['2', '1']);
  expect(idsOf(await client.get('/posts?sort=-id'))).toEqual(['4', '3', '2', '1']);
});

test('defaultInclude holds until the client includes', async () => {
  const { client } = await withOptions({ defaultInclude: ['author', 'comments'] });

  expect(includedOf(await client.get('/posts/2'))).toEqual(['comments/3', 'users/1']);
  expect(includedOf(await client.get('/posts/2?includeLimit[comments]=0'))).toEqual(['users/1']);
  expect(includedOf(await client.get('/posts/2'))).toEqual(['comments/3', 'users/1']);
  expect(includedOf(await client.get('/posts/2?include=tags'))).toEqual(['tags/news']);
  expect(includedOf(await client.get('/posts/2?include='))).toEqual([]);
});

test('listed parameters reach the hooks and stay in the links', async () => {
  const { client } = await withOptions(
    { parameters: ['searchTerm'], pageSize: 1 },
    {
      beforeList: ({ query }, { parameters }) =>
        query.where({ title: { contains: parameters.searchTerm ?? '' } }),
    },
  );
  const first = await client.get('/posts?searchTerm=ir');

  expect(idsOf(first)).toEqual(['1']);
  expect(idsOf(await client.get(first.body.links.next))).toEqual(['3']);
  expect(faultsOf(await client.get('/users?searchTerm=ir'))).toEqual([400, 'searchTerm']);
});
