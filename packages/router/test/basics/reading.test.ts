import { describeEachStore } from '../../../testing/test/support/databases';
import { serveBlog } from '../support/blog';
import { faultsOf, idsOf, includedOf } from '../support/serve';

describeEachStore('a client that reads', (backend) => {
  let client;
  let requests;

  beforeAll(async () => {
    ({ client, requests } = await serveBlog({ store: await backend.createStore() }));
  });

  it('gets a resource with to-one linkage and links', async () => {
    const links = (name) => ({
      self: `/posts/1/relationships/${name}`,
      related: `/posts/1/${name}`,
    });

    expect((await client.get('/posts/1')).body).toEqual({
      jsonapi: { version: '1.1' },
      links: { self: '/posts/1' },
      data: {
        type: 'posts',
        id: '1',
        attributes: { title: 'First', views: 30 },
        relationships: {
          author: { links: links('author'), data: { type: 'users', id: '1' } },
          comments: { links: links('comments') },
          tags: { links: links('tags') },
        },
        links: { self: '/posts/1' },
      },
    });
  });

  it('pages by links that keep its other parameters', async () => {
    const first = await client.get('/posts?sort=views&page[size]=3&fields[posts]=title');
    const second = await client.get(first.body.links.next);

    expect([idsOf(first), idsOf(second)]).toEqual([['2', '4', '3'], ['1']]);
    expect(first.body.meta).toEqual({ count: 4, totalPages: 2 });
    expect(first.body.links).toMatchObject({ prev: null, last: first.body.links.next });
    expect(second.body.links).toMatchObject({ prev: first.body.links.first, next: null });
    expect(second.body.data[0].attributes).toEqual({ title: 'First' });
  });

  it('includes each resource once, and never a primary one', async () => {
    const response = await client.get('/posts/1?include=author.posts.comments,tags');

    expect(includedOf(response)).toEqual([
      'comments/1',
      'comments/2',
      'comments/3',
      'posts/2',
      'tags/a b/c',
      'tags/news',
      'users/1',
    ]);
    expect(response.body.data.relationships.comments.data).toHaveLength(2);
  });

  it('costs the same number of statements for one row as for many', async () => {
    for (const size of [1, 4]) {
      await client.get(`/posts?include=author,comments,tags&page[size]=${size}`);
    }

    expect(requests.slice(-2).map(({ queries }) => queries)).toEqual([5, 5]);
  });

  it('follows related and relationship URLs', async () => {
    expect(idsOf(await client.get('/users/1/posts?sort=-title'))).toEqual(['2', '1']);
    expect((await client.get('/posts/3/author')).body.data.attributes).toEqual({ name: 'Bob' });
    expect((await client.get('/posts/4/author')).body.data).toBeNull();
    expect((await client.get('/posts/4/relationships/author')).body.data).toBeNull();

    const linkage = await client.get(
      '/users/1/relationships/posts?include=posts.comments&page[size]=1',
    );

    expect(linkage.body.data).toEqual([{ type: 'posts', id: '1' }]);
    expect(includedOf(linkage)).toEqual(['comments/1', 'comments/2', 'posts/1']);
  });

  it('can follow the links of an id with a space and a slash', async () => {
    const [tag] = (await client.get('/posts/1/tags')).body.data;

    expect(tag.links.self).toBe('/tags/a%20b%2Fc');
    expect(idsOf(await client.get(tag.relationships.posts.links.related))).toEqual(['1']);
  });

  it.each([
    '/nothing',
    '/posts/9',
    '/posts/x',
    '/posts/01',
    '/posts/%ff',
    '/tags/%00',
    '/posts/9/author',
    '/posts/1/title',
    '/posts/1/relationships/x',
  ])('gets 404 for %s', async (url) => {
    expect((await client.get(url)).status).toBe(404);
  });

  it.each([
    ['include=nothing', 'include'],
    ['sort=nothing', 'sort'],
    ['sort=comments.text', 'sort'],
    ['fields[posts]=nothing', 'fields[posts]'],
    ['fields[nothing]=title', 'fields[nothing]'],
    ['page[size]=0', 'page[size]'],
    ['page[size]=1001', 'page[size]'],
    ['page[number]=x', 'page[number]'],
    ['page[number]=1&page[offset]=1', 'page[offset]'],
    ['filter[views]=many', 'filter[views]'],
    ['unknown=1', 'unknown'],
  ])('is told which parameter is wrong in %s', async (query, parameter) => {
    expect(faultsOf(await client.get(`/posts?${query}`))).toEqual([400, parameter]);
  });
});
