import { describeEachStore } from '../../../testing/test/support/databases';
import { serveBlog } from '../support/blog';
import { faultsOf, idsOf, includedOf, many, one } from '../support/serve';

describeEachStore('a client that writes', (backend) => {
  let client;
  let router;

  beforeEach(async () => {
    ({ client, router } = await serveBlog({ store: await backend.createStore() }));
  });

  afterEach(() => router.close());

  it('creates a resource with its relationships', async () => {
    const relationships = {
      author: one('users', 2),
      comments: many('comments', 3),
      tags: many('tags', 'news'),
    };
    const data = { type: 'posts', attributes: { title: 'Fifth' }, relationships };
    const created = await client.post('/posts?include=author,comments,tags', { data });

    expect([created.status, created.headers.location]).toEqual([201, '/posts/5']);
    expect(created.body.data.attributes).toEqual({ title: 'Fifth', views: 0 });
    expect(includedOf(created)).toEqual(['comments/3', 'tags/news', 'users/2']);
    expect(idsOf(await client.get('/posts/2/comments'))).toEqual([]);
  });

  it('updates only the fields that it sends', async () => {
    const data = {
      type: 'posts',
      id: '1',
      attributes: { views: 31 },
      relationships: { author: one('users', null) },
    };
    const updated = await client.patch('/posts/1', { data });

    expect(updated.body.data.attributes).toEqual({ title: 'First', views: 31 });
    expect((await client.get('/posts/1')).body.data).toEqual(updated.body.data);
    expect(idsOf(await client.get('/users/1/posts'))).toEqual(['2']);
  });

  it('adds to, removes from and replaces a to-many', async () => {
    const url = '/tags/news/relationships/posts';

    expect((await client.post(url, many('posts', 2, 3))).status).toBe(204);
    expect(idsOf(await client.get(url))).toEqual(['1', '2', '3']);
    expect((await client.delete(url, many('posts', 1, 99))).status).toBe(204);
    expect(idsOf(await client.get(url))).toEqual(['2', '3']);
    expect((await client.patch(url, many('posts', 3, 4))).status).toBe(204);
    expect(idsOf(await client.get(url))).toEqual(['3', '4']);
  });

  it('deletes, unless a required relationship still points at the resource', async () => {
    expect((await client.delete('/posts/1')).status).toBe(409);
    expect((await client.delete('/users/1')).status).toBe(204);
    expect((await client.get('/users/1')).status).toBe(404);
    expect((await client.get('/posts/1')).body.data.relationships.author.data).toBeNull();
  });

  it.each([
    [{ type: 'users' }, [409, '/data/type']],
    [{ id: '2' }, [409, '/data/id']],
    [{ id: undefined }, [400, '/data']],
    [
      { attributes: { title: null, views: '1', colour: 1 } },
      [422, '/data/attributes/title', '/data/attributes/views', '/data/attributes/colour'],
    ],
    [
      { relationships: { tags: many('tags', 'news', 'none') } },
      [404, '/data/relationships/tags/data/1'],
    ],
    [{ relationships: { author: one('posts', 1) } }, [409, '/data/relationships/author/data/type']],
    [{ relationships: { author: {} } }, [400, '/data/relationships/author']],
    [{ relationships: { comments: many('comments', 1) } }, [422, '/data/relationships/comments']],
  ])('changes nothing with %j', async (members, faults) => {
    const before = await client.get('/posts/1?include=comments,tags');
    const data = { type: 'posts', id: '1', attributes: { title: 'Changed' }, ...members };

    expect(faultsOf(await client.patch('/posts/1', { data }))).toEqual(faults);
    expect((await client.get('/posts/1?include=comments,tags')).text).toBe(before.text);
  });

  it('is told which unique value is taken', async () => {
    const response = await client.post('/users', {
      data: { type: 'users', attributes: { name: 'Ann' } },
    });

    expect(faultsOf(response)).toEqual([409, '/data/attributes/name']);
  });
});
