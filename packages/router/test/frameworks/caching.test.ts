import { ConflictError, IdAttribute, Resource } from '@resourcery/core';
import express from 'express';
import fastify from 'fastify';
import Koa from 'koa';

import { controllerOf } from '../controllers/support';
import { serve } from '../support/serve';
import { listen, send } from './sockets';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
}

const PRIVATE = 'private, no-cache';
const OWN = 'private, max-age=60';

const serveNotes = (methods, options) =>
  serve({
    resources: [Note],
    controllers: [controllerOf(Note, {}, { scope: () => true, ...methods })],
    authenticate: ({ headers }) => headers['x-api-key'] !== 'wrong' && { id: 1 },
    ...options,
  });

const cacheControlOf = async (response) => (await response).headers['cache-control'];

test('every response of a router with authenticate is private', async () => {
  const { client } = await serveNotes({
    beforeDelete() {
      throw new Error('Broken.');
    },
  });

  const created = await client.post('/notes', { data: { type: 'notes' } });
  const { etag } = (await client.get('/notes/1')).headers;

  const responses = [
    created,
    await client.get('/notes'),
    await client.get('/notes/1', { 'if-none-match': etag }),
    await client.get('/openapi.json'),
    await client.get('/notes?sort=nothing'),
    await client.get('/notes', { 'x-api-key': 'wrong' }),
    await client.get('/notes/2'),
    await client.get('/nothing'),
    await client.delete('/notes'),
    await client.delete('/notes/1'),
  ];

  expect(responses.map(({ status, headers }) => [status, headers['cache-control']])).toEqual(
    [201, 200, 304, 200, 400, 401, 404, 404, 405, 500].map((status) => [status, PRIVATE]),
  );
});

test('so is that of a router whose rules tell callers apart without authenticate', async () => {
  const { client } = await serveNotes({}, { authenticate: undefined });

  expect(await cacheControlOf(client.get('/notes'))).toBe(PRIVATE);
});

test('a router with no rules leaves caching to the application', async () => {
  const { client } = await serve({ resources: [Note] });

  expect(await cacheControlOf(client.get('/notes'))).toBeUndefined();
});

test('a public description may be shared, on 304 too', async () => {
  const { client } = await serveNotes({}, { docs: true });
  const { headers } = await client.get('/openapi.json');
  const again = await client.get('/openapi.json', { 'if-none-match': headers.etag });

  expect(headers['cache-control']).toBe('no-cache');
  expect([again.status, again.headers['cache-control']]).toEqual([304, 'no-cache']);
});

test("an error's own header wins", async () => {
  const { client } = await serveNotes({
    beforeList() {
      throw new ConflictError({ detail: 'Later.', headers: { 'Cache-Control': 'no-store' } });
    },
  });

  expect(await cacheControlOf(client.get('/notes'))).toBe('no-store');
});

// Each application sets its header in front of the router if the request has x-cache.
describe.each([
  [
    'node:http',
    (router) => (request, response) => {
      if (request.headers['x-cache']) response.setHeader('Cache-Control', OWN);
      router.listener(Object.assign(request, { response }), response);
    },
    (raw) => raw.response.setHeader('Cache-Control', OWN),
  ],
  [
    'Express',
    (router) =>
      express().use((request, response, next) => {
        if (request.get('x-cache')) response.set('Cache-Control', OWN);
        next();
      }, router.listener),
    (raw) => raw.res.set('Cache-Control', OWN),
  ],
  ...[
    ['Fastify', (reply) => reply.header('Cache-Control', OWN)],
    ["Fastify, on Node's response", (reply) => reply.raw.setHeader('Cache-Control', OWN)],
  ].map(([name, set]) => [
    name,
    async (router) => {
      const app = fastify().decorateRequest('reply');

      app.addHook('onRequest', async (request, reply) => {
        request.reply = reply;
        if (request.headers['x-cache']) set(reply);
      });
      await app.register(router.fastify).ready();

      return app.server;
    },
    (raw) => void set(raw.reply),
  ]),
  [
    'Koa',
    (router) =>
      new Koa()
        .use((context, next) => {
          if (context.get('x-cache')) context.set('Cache-Control', OWN);

          return next();
        })
        .use(router.koa)
        .callback(),
    (raw) => raw.set('Cache-Control', OWN),
  ],
])('in %s', (_, build, setInHook) => {
  test("the application's own header wins, from middleware or from a hook", async () => {
    const { router } = await serveNotes({
      beforeList: (_event, { request }) => request.headers['x-hook'] && setInHook(request.raw),
    });
    const origin = await listen(await build(router));

    for (const [headers, expected] of [
      [{}, PRIVATE],
      [{ 'x-cache': '1' }, OWN],
      [{ 'x-hook': '1' }, OWN],
    ]) {
      const first = await send(`${origin}/notes`, { headers });
      const again = await send(`${origin}/notes`, {
        headers: { ...headers, 'if-none-match': first.headers.etag },
      });

      expect(first.headers['cache-control']).toBe(expected);
      expect([again.status, again.headers['cache-control']]).toEqual([304, expected]);
    }

    for (const path of ['/notes/9', '/openapi.json']) {
      expect(await cacheControlOf(send(origin + path, { headers: { 'x-cache': '1' } }))).toBe(OWN);
    }
  });
});
