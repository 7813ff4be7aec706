import { UnauthorizedError } from '@resourcery/core';

import { controllerOf, post } from '../controllers/support';
import { Comment, Post, Tag, User } from '../support/blog';
import { serve } from '../support/serve';

const callers = { scope: () => true, afterList: (_, { user, meta }) => (meta.user = user) };

const start = (authenticate, options = {}) =>
  serve({
    resources: [User, Post, Comment, Tag],
    controllers: [controllerOf(Post, {}, callers)],
    authenticate,
    ...options,
  });

test.each([undefined, null, false, ''])('giving %j is a 401 with a challenge', async (nobody) => {
  const { client, requests } = await start(async () => nobody);

  const responses = [
    await client.get('/posts'),
    await client.request('HEAD', '/posts/1'),
    await client.get('/posts?sort=unknown'),
    await client.post('/posts', '{'),
    await client.operations([{ op: 'add', ...post(undefined, { title: 'New' }) }]),
    await client.get('/openapi.json'),
  ];

  for (const response of responses) {
    expect(response).toMatchObject({ status: 401, headers: { 'www-authenticate': 'Bearer' } });
  }

  expect(requests.map(({ queries }) => queries)).toEqual([0, 0, 0, 0, 0, 0]);
});

test('what it gives is the caller, who may be a guest', async () => {
  const { client } = await start(({ headers }) =>
    headers.authorization === 'Bearer ann' ? { id: 1 } : { isGuest: true },
  );

  expect((await client.get('/posts', { Authorization: 'Bearer ann' })).body.meta.user).toEqual({
    id: 1,
  });
  expect((await client.get('/posts')).body.meta.user).toEqual({ isGuest: true });
});

test('it can throw a challenge of its own', async () => {
  const headers = { 'WWW-Authenticate': 'Basic realm="blog"' };
  const { client } = await start(() => Promise.reject(new UnauthorizedError({ headers })));

  expect(await client.get('/posts')).toMatchObject({
    status: 401,
    headers: { 'www-authenticate': 'Basic realm="blog"' },
  });
});

test('its failure lets nobody in', async () => {
  const { client, errors } = await start(() => Promise.reject(new Error('The directory is down.')));

  expect((await client.get('/posts')).status).toBe(500);
  expect(errors).toHaveLength(1);
});

test("OPTIONS needs no credentials, since a browser's preflight has none", async () => {
  const { client } = await start(() => undefined);

  expect((await client.request('OPTIONS', '/posts')).status).toBe(204);
});

test("a prefix's parameter reaches authenticate, the context and every link", async () => {
  const { client, router } = await start(({ params }) => ({ org: params.org }), {
    prefix: '/orgs/:org',
    meta: (_, { params, user }) => ({ orgs: [params.org, user.org] }),
  });
  const base = '/orgs/a%20%22b%22%2Fc';
  const created = await client.post(`${base}/posts`, post(undefined, { title: 'New' }));
  const { body, text } = await client.get(`${base}/posts`);
  const links = text.match(/(?<=:)"\/[^"]*"/g);

  expect(created.headers.location).toBe(`${base}/posts/1`);
  expect(body.meta.orgs).toEqual(['a "b"/c', 'a "b"/c']);
  expect(links.filter((link) => link.startsWith(`"${base}/posts`))).toHaveLength(links.length);
  expect((await client.get('/orgs/other/posts/1')).body.links.self).toBe('/orgs/other/posts/1');
  expect(router.url(Post, 1, undefined, { org: 'a "b"/c' })).toBe(`${base}/posts/1`);
});
