import { controllerOf, post } from '../controllers/support';
import { Comment, Post, Tag, User } from '../support/blog';
import { idsOf, includedOf, many, one, serve } from '../support/serve';

const create = (Model, fields) => Object.assign(new Model(), fields);

let client;

// Only posts have a scope. Users have no controller, and comments have one without a scope.
beforeAll(async () => {
  const posts = controllerOf(
    Post,
    { defaultInclude: ['author'] },
    {
      scope: () => true,

      async afterCreate({ resource }, { transaction }) {
        resource.author = create(User, { name: 'Secret' });
        await transaction.save(create(Comment, { text: 'Secret', post: resource }));
      },
    },
  );

  ({ client } = await serve({
    resources: [User, Post, Comment, Tag],
    controllers: [posts, controllerOf(Comment, { upsert: true, bulkDelete: true })],
    authenticate: () => ({ id: 1 }),
  }));

  expect((await client.post('/posts', post(undefined, { title: 'Open' }))).status).toBe(201);
});

const comment = (id) => ({
  data: { type: 'comments', id, relationships: { post: one('posts', 1) } },
});

test.each(
  [
    ['GET /users', 403],
    ['GET /comments', 403],
    ['GET /users/1', 404],
    ['GET /comments/1/post', 404],
    ['POST /comments', 403, comment()],
    ['POST /posts/1/comments', 403, comment()],
    ['PATCH /comments/1', 404, comment('1')],
    ['PUT /comments/1', 404, comment('1')],
    ['PUT /comments/2', 404, comment('2')],
    ['DELETE /comments/1', 404],
    ['DELETE /comments?filter[id]=1', 403],
    ['DELETE /posts/1/author', 404],
    ['PATCH /posts/1/relationships/author', 404, one('users', 1)],
    ['POST /posts/1/relationships/comments', 404, many('comments', 1)],
  ].map(([line, status, body]) => [line, status, body]),
)('a resource without a scope answers %s with %i', async (line, status, body) => {
  expect((await client.request(...line.split(' '), body)).status).toBe(status);
});

test.each([
  ['GET', '/users', undefined],
  ['POST', '/comments', comment()],
  ['DELETE', '/comments?filter[id]=1', undefined],
])('the refusal of %s %s names the missing scope', async (method, url, body) => {
  const [{ detail }] = (await client.request(method, url, body)).body.errors;

  expect(detail).toContain('closed until its controller has a scope');
});

test('it is not reached by include, nor shown in linkage', async () => {
  for (const url of ['/posts/1', '/posts/1?include=author.posts,comments']) {
    const response = await client.get(url);

    expect(includedOf(response)).toEqual([]);
    expect(response.body.data.relationships.author.data).toBeNull();
    expect(response.text).not.toContain('Secret');
  }
});

test('it is not reached by a related URL or a filter', async () => {
  expect((await client.get('/posts/1/author')).body.data).toBeNull();
  expect((await client.get('/posts/1/comments')).body).toMatchObject({
    data: [],
    meta: { count: 0 },
  });
  expect(idsOf(await client.get('/posts?filter[author.name]=Secret'))).toEqual([]);
  expect(idsOf(await client.get('/posts?filter[comments][size]=0'))).toEqual(['1']);
});

test('the closed rows are there all the same', async () => {
  expect((await client.delete('/posts/1')).body.errors).toMatchObject([
    { status: '409', code: 'reference' },
  ]);
});
