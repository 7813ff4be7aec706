import { faultsOf, idsOf, one } from '../support/serve';
import { CREATED, serveFor } from './server';

// These replay what Ember Data 5 sends. The package itself needs an Ember application to run.

let client, stored;

beforeEach(async () => {
  const types = { post: 'blog-posts', author: 'authors', tag: 'tags' };

  ({ client, stored } = await serveFor({ types }, { naming: 'kebab-case' }));
});

test('members are in kebab-case, in documents and in queries', async () => {
  const { body } = await client.get('/authors/1?include=blog-posts');

  expect(body.included[0].attributes).toEqual({
    title: 'First',
    'view-count': 30,
    'created-at': CREATED,
  });
  expect(idsOf(await client.get('/blog-posts?sort=view-count'))).toEqual(['2', '3', '1']);
});

test('coalesced finds ask for a list of ids', async () => {
  expect(idsOf(await client.get('/blog-posts?filter%5Bid%5D=1%2C3'))).toEqual(['1', '3']);
});

test('a new record has null for each attribute that was left alone', async () => {
  const attributes = { title: 'Fourth', 'view-count': null, 'created-at': null };
  const { status, body } = await client.post('/blog-posts', {
    data: { type: 'blog-posts', attributes },
  });

  expect([status, body.data.attributes]).toEqual([201, { ...attributes, 'created-at': CREATED }]);
});

test('a save sends every attribute, the read-only ones too', async () => {
  const before = await stored(1);
  const attributes = { title: 'Changed', 'view-count': 30, 'created-at': CREATED };

  const { status } = await client.patch('/blog-posts/1', {
    data: { type: 'blog-posts', id: '1', attributes, relationships: { author: one('authors', 1) } },
  });

  expect([status, await stored(1)]).toEqual([200, { ...before, title: 'Changed' }]);
});

test('field errors are a 422 with a pointer to each attribute', async () => {
  const response = await client.patch('/blog-posts/1', {
    data: { type: 'blog-posts', id: '1', attributes: { title: null, 'view-count': 'many' } },
  });

  expect(faultsOf(response)).toEqual([
    422,
    '/data/attributes/title',
    '/data/attributes/view-count',
  ]);
});
