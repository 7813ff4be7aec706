import { idsOf } from '../support/serve';
import { FIRST, serveFor } from './server';

// These replay what ra-jsonapi-client 0.10 sends for react-admin.

let client, stored;

beforeEach(async () => {
  const types = { post: 'blog-posts', author: 'authors', tag: 'tags' };

  ({ client, stored } = await serveFor({ types }, { meta: ({ count }) => ({ total: count }) }));
});

test('a list is paged, sorted and filtered, with its total in meta.total and meta.count', async () => {
  const response = await client.get(
    '/blog-posts?page[number]=1&page[size]=1&filter[author]=1&sort=-id',
  );

  expect(idsOf(response)).toEqual(['2']);
  expect(response.body.meta).toMatchObject({ total: 2, count: 2 });
});

test('many records are asked for with a bracketed list', async () => {
  expect(idsOf(await client.get('/blog-posts?filter[id][]=1&filter[id][]=3'))).toEqual(['1', '3']);
});

test('an update has the whole record in attributes, and gets the record back', async () => {
  const { data } = (await client.get('/blog-posts/1')).body;
  const attributes = { ...data.attributes, title: 'Changed' };

  const { status, body } = await client.patch('/blog-posts/1', {
    data: { id: data.id, type: 'blog-posts', attributes },
  });

  expect([status, body.data.attributes.title]).toEqual([200, 'Changed']);
  expect(await stored(1)).toEqual({ ...FIRST, title: 'Changed' });
});
