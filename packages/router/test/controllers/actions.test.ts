import { ValidationError } from '@resourcery/core';

import { Post } from '../support/blog';
import { includedOf } from '../support/serve';
import { serveBlogWith } from './support';

const JSON_TYPE = { 'content-type': 'application/json' };

const ACTIONS = {
  promote({ resource, body }) {
    resource.views += body?.by ?? 1;

    if (resource.views > 100) throw new ValidationError('That is too many.');
  },

  copy: ({ resource }, { transaction }) =>
    transaction.save(Object.assign(new Post(), { title: `${resource.title} again` })),

  discard: ({ resource }, { transaction }) => transaction.delete(resource),
  ping: () => null,
};

let client;
let afterCommit;

beforeEach(async () => {
  afterCommit = jest.fn();

  ({ client } = await serveBlogWith([
    [Post, { ...ACTIONS, afterCommit, unlisted: () => null }, { actions: Object.keys(ACTIONS) }],
  ]));
});

const viewsOf = async (id) => (await client.get(`/posts/${id}`)).body.data.attributes.views;

test('an action stores what it changes, and answers with the resource', async () => {
  const response = await client.post('/posts/1/promote?include=author');

  expect(response).toMatchObject({ status: 200, body: { data: { attributes: { views: 31 } } } });
  expect(includedOf(response)).toEqual(['users/1']);
  expect(await viewsOf(1)).toBe(31);
  expect(afterCommit.mock.calls[0][0]).toMatchObject([{ action: 'update', resource: { id: 1 } }]);
});

test('it gets the JSON body, and one that is not JSON is refused', async () => {
  expect((await client.post('/posts/1/promote', { by: 5 }, JSON_TYPE)).status).toBe(200);
  expect((await client.post('/posts/1/promote', '{"by":', JSON_TYPE)).status).toBe(400);
  expect(await viewsOf(1)).toBe(35);
});

test('what it throws is the answer, and nothing is stored', async () => {
  expect((await client.post('/posts/1/promote', { by: 500 })).status).toBe(422);
  expect(await viewsOf(1)).toBe(30);
  expect(afterCommit).not.toHaveBeenCalled();
});

test('it can answer with another resource, or with nothing', async () => {
  expect((await client.post('/posts/1/copy')).body.data).toMatchObject({
    id: '5',
    attributes: { title: 'First again' },
  });
  expect((await client.post('/posts/1/ping')).status).toBe(204);
});

test('it can delete its resource', async () => {
  expect((await client.post('/posts/4/discard')).status).toBe(204);
  expect((await client.get('/posts/4')).status).toBe(404);
  expect(afterCommit.mock.calls[0][0]).toMatchObject([{ action: 'delete' }]);
});

test('it honours If-Match', async () => {
  const headers = { 'if-match': (await client.get('/posts/1')).headers.etag };

  expect((await client.post('/posts/1/promote', undefined, headers)).status).toBe(200);
  expect((await client.post('/posts/1/promote', undefined, headers)).status).toBe(412);
});

test('only a POST to a listed method of a resource that exists is an action', async () => {
  expect(await client.get('/posts/1/promote')).toMatchObject({
    status: 405,
    headers: { allow: 'POST, OPTIONS' },
  });

  for (const url of ['99/promote', '1/unlisted', '1/afterCommit', '1/constructor']) {
    expect((await client.post(`/posts/${url}`)).status).toBe(404);
  }
});
