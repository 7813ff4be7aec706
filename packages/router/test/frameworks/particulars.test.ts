import { once } from 'node:events';
import { request } from 'node:http';
import { createGunzip, gzipSync } from 'node:zlib';

import express from 'express';
import fastify from 'fastify';
import Koa from 'koa';

import { Comment, Post, serveBlog, Tag, User } from '../support/blog';
import { serve } from '../support/serve';
import { listen, send } from './sockets';

const JSON_API = 'application/vnd.api+json';

const newPost = (title) => JSON.stringify({ data: { type: 'posts', attributes: { title } } });
const selfOf = async (url) => (await send(url)).body.data.links.self;

async function listenWithFastify(arrange) {
  const app = fastify();

  arrange(app);
  await app.ready();

  return listen(app.server);
}

describe('node:http', () => {
  test('without next, a URL that is not served is a JSON:API 404', async () => {
    const { router } = await serveBlog();
    const { status, body } = await send(`${await listen(router.listener)}/nothing`);

    expect([status, body.errors[0].code]).toEqual([404, 'not-found']);
  });

  test('a client that hangs up in the middle of a body writes nothing', async () => {
    let report, arrive;

    const reported = new Promise((resolve) => (report = resolve));
    const arrived = new Promise((resolve) => (arrive = resolve));
    const { router, client, errors } = await serveBlog({
      onRequest: (finished) => finished.route === '/posts' && report(finished),
    });

    const origin = await listen((...exchange) => arrive(router.listener(...exchange)));
    const outgoing = request(`${origin}/posts`, {
      method: 'POST',
      headers: { 'content-type': JSON_API, 'content-length': 1000 },
    });

    outgoing.write(newPost('Half'));
    await arrived;
    await once(outgoing.destroy(), 'error');

    expect((await reported).status).toBe(400);
    expect((await client.get('/posts')).body.meta.count).toBe(4);
    expect(errors).toEqual([]);
  });
});

describe('Express', () => {
  async function postBehind(middleware, body, headers) {
    const { router, errors } = await serveBlog({ limits: { body: 4096 } });
    const origin = await listen(express().use(middleware, router.listener));

    return { ...(await send(`${origin}/posts`, { method: 'POST', body, headers })), errors };
  }

  const doing = (change) => (incoming, _response, next) => void (change(incoming), next());

  test.each([
    ['express.raw', express.raw({ type: '*/*' })],
    ['express.text', express.text({ type: '*/*' })],
    ['a parser of other types', express.urlencoded()],
    ['middleware that pauses the stream', doing((incoming) => incoming.pause())],
    ['middleware that sets an encoding', doing((incoming) => incoming.setEncoding('utf8'))],
  ])('a body is read behind %s', async (_, middleware) => {
    expect((await postBehind(middleware, newPost('Zoë'))).body.data.attributes.title).toBe('Zoë');
  });

  test('the limit counts a body as its parser inflated it', async () => {
    const post = (title) =>
      postBehind(express.json({ type: JSON_API }), gzipSync(newPost(title)), {
        'content-encoding': 'gzip',
      });

    expect((await post('x')).status).toBe(201);
    expect((await post('x'.repeat(5000))).status).toBe(413);
  });

  test('middleware that swallows the body is reported, and does not hang the request', async () => {
    const swallow = (incoming, _response, next) => incoming.on('end', next).resume();
    const { status, errors } = await postBehind(swallow, newPost('Lost'));

    expect(status).toBe(500);
    expect(errors[0].error.message).toMatch(/has read the request body/);
  });

  test('links follow nested mounts with parameters', async () => {
    const { router } = await serveBlog();
    const origin = await listen(
      express().use('/orgs/:org', express.Router().use('/v1', router.listener)),
    );

    expect(await selfOf(`${origin}/orgs/a%20b/v1/posts/1`)).toBe('/orgs/a%20b/v1/posts/1');
  });
});

describe('Fastify', () => {
  test.each([
    ['/orgs/:org', undefined],
    [undefined, '/orgs/:org'],
    ['/orgs/:org', '/orgs/:org'],
    ['/orgs', '/:org'],
    ['/orgs/:org/', undefined],
  ])('its prefix %s and the prefix %s make one path', async (own, prefix) => {
    const { router } = await serve({ resources: [User, Post, Comment, Tag], prefix });
    const origin = await listenWithFastify((app) => app.register(router.fastify, { prefix: own }));

    const { headers } = await send(`${origin}/orgs/acme/posts`, {
      method: 'POST',
      body: newPost('One'),
    });

    expect(headers.location).toBe('/orgs/acme/posts/1');
  });

  test("the application's catch-alls and more exact routes stay its own", async () => {
    const { router } = await serveBlog();

    const origin = await listenWithFastify((app) => {
      app.register(router.fastify);
      app.options('*', async () => 'preflight');
      app.get('/*', async () => 'page');
      app.get('/posts/latest', async () => 'latest');
      app.post('/users', async () => 'signed up');
    });

    expect((await send(`${origin}/postscript`)).text).toBe('page');
    expect((await send(`${origin}/posts/latest`)).text).toBe('latest');
    expect((await send(`${origin}/users`, { method: 'POST' })).text).toBe('signed up');
    expect((await send(`${origin}/users`)).body.meta.count).toBe(2);
  });

  test('a body is read from the stream that a preParsing hook gives', async () => {
    const { router } = await serveBlog();

    const origin = await listenWithFastify((app) => {
      app.addHook('preParsing', async (_request, _reply, payload) => payload.pipe(createGunzip()));
      app.register(router.fastify);
    });

    const { body } = await send(`${origin}/posts`, {
      method: 'POST',
      body: gzipSync(newPost('Zipped')),
    });

    expect(body.data.attributes.title).toBe('Zipped');
  });

  test('inject works without a socket', async () => {
    const { router } = await serveBlog();
    const response = await fastify()
      .register(router.fastify)
      .inject({
        method: 'POST',
        url: '/posts',
        headers: { 'content-type': JSON_API },
        payload: newPost('Injected'),
      });

    expect(response.json().data.attributes.title).toBe('Injected');
  });
});

describe('Koa', () => {
  test('links keep what mounting middleware has cut from the path', async () => {
    const { router } = await serveBlog();

    const app = new Koa().use((context, next) => {
      context.path = context.path.slice('/api'.length);

      return router.koa(context, next);
    });

    expect(await selfOf(`${await listen(app.callback())}/api/posts/1`)).toBe('/api/posts/1');
  });
});
