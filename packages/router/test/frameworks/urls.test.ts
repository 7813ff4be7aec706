import { once } from 'node:events';
import { connect } from 'node:net';

import { createAdaptorServer } from '@hono/node-server';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';

import { controllerOf } from '../controllers/support';
import { serve } from '../support/serve';
import { listen, send } from './sockets';

@Resource('sticky-notes')
class Note {
  @IdAttribute({ type: 'string', client: 'allowed' }) id;
  @Attribute({ type: 'string' }) text = null;
  @ToOne(() => Note) parent = null;
}

const note = (id) => ({ data: { type: 'sticky-notes', id, attributes: { text: id } } });

async function serveNotes(options) {
  const served = await serve({
    resources: [Note],
    controllers: [controllerOf(Note, { actions: ['pin'] }, { pin() {} })],
    docs: true,
    ...options,
  });
  const prefix = (options?.prefix ?? '').replace(':org', 'acme');

  for (const id of ['a', 'b']) await served.client.post(`${prefix}/sticky-notes`, note(id));

  return served;
}

/** Sends a request target byte for byte, and gives the status. */
async function statusOf(origin, target, method = 'GET') {
  const socket = connect(new URL(origin).port, '127.0.0.1');

  socket.write(`${method} ${target} HTTP/1.1\r\nHost: example.test\r\nConnection: close\r\n\r\n`);

  const [head] = await once(socket, 'data');

  socket.destroy();

  return Number(head.toString().split(' ')[1]);
}

async function ready(app) {
  await app.ready();

  return app.server;
}

async function nestOnFastify(arrange, configure = () => {}) {
  @Module({})
  class AppModule {
    configure = configure;
  }

  const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false });

  await arrange(app);
  await app.init();

  return ready(app.getHttpAdapter().getInstance());
}

const refusing = (isGuarded) => async (request, reply) => {
  if (isGuarded(request.url)) return reply.code(401).send();
};

const expressGuard = (isGuarded) => (request, response, next) =>
  isGuarded(request.path) ? response.sendStatus(401) : next();

const koaGuard = (isGuarded) => (context, next) =>
  isGuarded(context.path) ? (context.status = 401) : next();

/** As koa-mount does it. */
const koaMount = (path, middleware) => (context, next) => {
  if (!context.path.startsWith(`${path}/`)) return next();

  context.mountPath = path;
  context.path = context.path.slice(path.length);

  return middleware(context, next);
};

/** Each serves a router at /api, behind a guard that tests the path as its framework gives it. */
const MOUNTS = {
  'node:http': {
    prefix: '/api',
    build: (router, isGuarded) => (request, response) =>
      isGuarded(request.url) ? response.writeHead(401).end() : router.listener(request, response),
  },
  'Express, with a prefix': {
    prefix: '/api',
    build: (router, isGuarded) => express().use(expressGuard(isGuarded), router.listener),
  },
  'Express, at a path': {
    build: (router, isGuarded) =>
      express().use(expressGuard(isGuarded)).use('/api', router.listener),
  },
  'Express, at the path of the prefix': {
    prefix: '/api',
    build: (router, isGuarded) =>
      express().use(expressGuard(isGuarded)).use('/api', router.listener),
  },
  'Fastify, with a prefix': {
    prefix: '/api',
    build: (router, isGuarded) =>
      ready(fastify().addHook('onRequest', refusing(isGuarded)).register(router.fastify)),
  },
  'Fastify, at a path': {
    build: (router, isGuarded) =>
      ready(
        fastify({ routerOptions: { ignoreDuplicateSlashes: true } })
          .addHook('onRequest', refusing(isGuarded))
          .register(router.fastify, { prefix: '/api' }),
      ),
  },
  'Koa, with a prefix': {
    prefix: '/api',
    build: (router, isGuarded) => new Koa().use(koaGuard(isGuarded)).use(router.koa).callback(),
  },
  'Koa, at a path': {
    build: (router, isGuarded) =>
      new Koa().use(koaGuard(isGuarded)).use(koaMount('/api', router.koa)).callback(),
  },
  Hono: {
    prefix: '/api',
    build(router, isGuarded) {
      const app = new Hono()
        .use((context, next) => (isGuarded(context.req.path) ? context.body(null, 401) : next()))
        .all('*', (context) => router.fetch(context.req.raw));

      return createAdaptorServer({ fetch: app.fetch });
    },
  },
  'NestJS on Fastify': {
    build: (router, isGuarded) =>
      nestOnFastify((app) => {
        app.getHttpAdapter().getInstance().addHook('onRequest', refusing(isGuarded));

        return app.register(router.fastify, { prefix: '/api' });
      }),
  },
  'NestJS on Fastify, as middleware': {
    build: (router, isGuarded) =>
      nestOnFastify((app) =>
        app
          .use((request, response, next) =>
            isGuarded(request.url) ? response.writeHead(401).end() : next(),
          )
          .use('/api', router.listener),
      ),
  },
};

/** The path with one character escaped, for each that links leave as it is. The id is left alone. */
const escapesOf = (path) =>
  [...path.matchAll(/(?!(?<=\/)a(?:\/|$))[^/]/g)].flatMap(({ 0: character, index }) => {
    const hex = character.charCodeAt(0).toString(16);

    return [...new Set([hex, hex.toUpperCase()])].map(
      (code) => `${path.slice(0, index)}%${code}${path.slice(index + 1)}`,
    );
  });

const respellingsOf = (path) => [
  ...escapesOf(path),
  ...[...path.matchAll(/\//g)].flatMap(({ index }) =>
    ['//', '/./', '/%2e/', '/x/../', '\\', '%2f', ';x/'].map(
      (text) => path.slice(0, index) + text + path.slice(index + 1),
    ),
  ),
  ...['/api', '/API', '*', 'http://example.test', 'http://a;b', 'http://a:b', 'x://a'].map(
    (start) => start + path,
  ),
];

describe.each(Object.keys(MOUNTS))('in %s', (name) => {
  const { prefix, build } = MOUNTS[name];

  test.each([
    ['DELETE', '/api/sticky-notes/a', 204],
    ['POST', '/api/sticky-notes/a/pin', 200],
    ['GET', '/api/sticky-notes/a/parent', 200],
    ['GET', '/api/sticky-notes/a/relationships/parent', 200],
    ['OPTIONS', '/api/operations', 204],
    ['GET', '/api/openapi.json', 200],
    ['HEAD', '/api/docs/viewer.js', 200],
  ])('no other spelling of %s %s gets past a guard', async (method, path, status) => {
    const { router } = await serveNotes({ prefix });
    let isOn = true;

    const origin = await listen(await build(router, (url) => isOn && url.startsWith(path)));
    const served = [];

    for (const target of [path, ...respellingsOf(path)]) {
      if ((await statusOf(origin, target, method)) < 400) served.push(target);
    }

    isOn = false;

    expect(served).toEqual([]);
    expect(await statusOf(origin, path, method)).toBe(status);
  });

  test.each(['https://example.test/api', 'https://example.test/gateway/api/', '/api'])(
    'links, Location, router.url and the OpenAPI server agree on the baseUrl %s',
    async (baseUrl) => {
      const { router } = await serveNotes({ prefix, baseUrl });
      const origin = await listen(await build(router, () => false));
      const base = baseUrl.replace(/\/$/, '');
      const { headers, body } = await send(`${origin}/api/sticky-notes`, {
        method: 'POST',
        body: note('c'),
      });

      expect([headers.location, body.data.links.self, router.url(Note, 'c')]).toEqual(
        Array(3).fill(`${base}/sticky-notes/c`),
      );
      expect((await send(`${origin}/api/openapi.json`)).body.servers).toEqual([{ url: base }]);
      expect(router.openapi().servers).toEqual([{ url: base }]);

      const removed = await send(`${origin}/api/operations`, {
        method: 'POST',
        headers: {
          'content-type': 'application/vnd.api+json; ext="https://jsonapi.org/ext/atomic"',
        },
        body: { 'atomic:operations': [{ op: 'remove', href: headers.location }] },
      });

      expect(removed.status).toBe(204);
    },
  );

  test("a baseUrl's other path goes in front of /api", async () => {
    const { router } = await serveNotes({ prefix, baseUrl: 'https://api/v1' });
    const { body } = await send(
      `${await listen(await build(router, () => false))}/api/sticky-notes/a`,
    );

    expect(body.data.links.self).toBe('https://api/v1/api/sticky-notes/a');
  });
});

describe('the spelling of a URL', () => {
  test("an id and a prefix's parameter may have any escape, but are never a dot segment", async () => {
    const origin = await listen((await serveNotes({ prefix: '/orgs/:org' })).router.listener);

    expect(await statusOf(origin, '/orgs/%61cme/sticky-notes/%61')).toBe(200);

    for (const org of ['..', '%2e%2E', '.', 'a#', 'a\\b', '']) {
      expect([org, await statusOf(origin, `/orgs/${org}/sticky-notes/a`)]).toEqual([org, 404]);
    }
  });

  test('a name may escape what links escape, in either case', async () => {
    const { client } = await serve({
      resources: [Note],
      prefix: '/@v1',
      controllers: [controllerOf(Note, { path: 'café' })],
    });

    for (const path of ['/%40v1/caf%C3%A9', '/@v1/caf%c3%a9']) {
      expect((await client.get(path)).status).toBe(200);
    }
  });

  test.each([
    ["the server's own listener", (router) => router.listener, '/api'],
    ['Express', (router) => express().use('/api', router.listener)],
    ['Koa', (router) => new Koa().use(router.koa).callback(), '/api'],
  ])('%s takes the absolute form', async (_, build, prefix = undefined) => {
    const origin = await listen(build((await serveNotes({ prefix })).router));

    expect(await statusOf(origin, 'http://example.test:80/api/sticky-notes/a?include=parent')).toBe(
      200,
    );
  });

  test('a doubled slash that a mount swallows, as that of Express 4 does, is not served', async () => {
    const { router } = await serveNotes();

    const origin = await listen((request, response) => {
      const cut = {
        originalUrl: request.url,
        baseUrl: '/api',
        url: request.url.replace(/^\/api\/+/, '/'),
      };

      router.listener(Object.assign(request, cut), response);
    });

    expect(await statusOf(origin, '/api/sticky-notes/a')).toBe(200);
    expect(await statusOf(origin, '/api//sticky-notes/a')).toBe(404);
  });
});

describe('a URL that the application rewrites', () => {
  const rewrite = (url) =>
    url
      .replace('/mine', '/sticky-notes/a')
      .replace('/latest', '/sticky-notes?filter[text]=b')
      .replace('/sticky-notes/b', '/closed');

  const inExpress = (request, _response, next) =>
    void ((request.url = rewrite(request.url)), next());
  const inKoa = (context, next) => ((context.url = rewrite(context.url)), next());

  test.each([
    ['Express', (router) => express().use(inExpress, router.listener), '/api'],
    ['Express, before a mount', (router) => express().use(inExpress).use('/api', router.listener)],
    [
      'Express, within a mount',
      (router) => express().use('/api', express.Router().use(inExpress, router.listener)),
    ],
    ['Koa', (router) => new Koa().use(inKoa).use(router.koa).callback(), '/api'],
    [
      'Koa, before a mount',
      (router) => new Koa().use(inKoa).use(koaMount('/api', router.koa)).callback(),
    ],
    [
      'Fastify',
      (router) =>
        ready(
          fastify({ rewriteUrl: ({ url }) => rewrite(url) }).register(router.fastify, {
            prefix: '/api',
          }),
        ),
    ],
  ])('is served as rewritten in %s', async (_, build, prefix = undefined) => {
    const origin = await listen(await build((await serveNotes({ prefix })).router));
    const { data } = (await send(`${origin}/api/latest`)).body;

    expect((await send(`${origin}/api/mine`)).body.links.self).toBe('/api/sticky-notes/a');
    expect(data.map(({ links }) => links.self)).toEqual(['/api/sticky-notes/b']);
    expect((await send(`${origin}/api/sticky-notes/b`)).status).toBe(404);
  });

  test('a prefix that Express middleware cuts off by hand is still served', async () => {
    const { router } = await serveNotes({ prefix: '/api' });
    const cut = (request, _response, next) => void ((request.url = request.url.slice(4)), next());
    const origin = await listen(express().use(cut, router.listener));

    expect((await send(`${origin}/api/sticky-notes/a`)).body.links.self).toBe(
      '/api/sticky-notes/a',
    );
  });

  test.each(['api/*path', '*path'])(
    "Nest's middleware for %s is served on Fastify",
    async (route) => {
      const { router } = await serveNotes({ prefix: '/api' });
      const origin = await listen(
        await nestOnFastify(
          () => {},
          (consumer) => consumer.apply(router.listener).forRoutes(route),
        ),
      );

      expect((await send(`${origin}/api/sticky-notes/a`)).body.links.self).toBe(
        '/api/sticky-notes/a',
      );
    },
  );
});
