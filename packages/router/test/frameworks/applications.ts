import { createAdaptorServer } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import { Body, Controller, Get, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import { cloneRawRequest } from 'hono/request';
import Koa from 'koa';

const JSON_TYPES = ['application/json', 'application/vnd.api+json'];

/** Each application's own middleware names the caller, in the place that its framework has for that. */
const callerFrom = (headers) => (headers['x-caller'] === 'nobody' ? undefined : { id: 'ann' });

const honoCallers = new WeakMap();

function expressMiddleware(request, response, next) {
  request.user = callerFrom(request.headers);
  response.setHeader('x-application', 'own').setHeader('vary', 'Origin');
  next();
}

function addFastifyHooks(app) {
  app.decorateRequest('user');
  app.addHook('onRequest', async (request, reply) => {
    request.user = callerFrom(request.headers);
    reply.header('vary', 'Origin');
  });
  app.addHook('onSend', async (_request, reply) => void reply.header('x-application', 'own'));
}

@Controller('api')
class OwnController {
  @Get('health') health() {
    return { isUp: true };
  }

  @Post('echo') echo(@Body() body) {
    return body;
  }
}

/**
 * One application for each framework. Each serves the router under /api, and has its own
 * GET /api/health and POST /api/echo. With `parses`, a body parser runs in front of the router.
 */
export const APPLICATIONS = {
  'node:http': {
    options: { prefix: '/api', authenticate: ({ raw }) => raw.user },

    build: (router, parses) => async (request, response) => {
      const parse = express.json({ type: JSON_TYPES });
      const run = (middleware) => new Promise((next) => middleware(request, response, next));
      const reply = (status, json) =>
        response.writeHead(status, { 'content-type': JSON_TYPES[0] }).end(JSON.stringify(json));

      await run(expressMiddleware);
      if (parses) await run(parse);
      await run(router.listener);
      await run(parse);

      if (request.url === '/api/health') reply(200, { isUp: true });
      else if (request.url === '/api/echo') reply(200, request.body);
      else reply(404, {});
    },
  },

  Express: {
    options: { authenticate: ({ raw }) => raw.get('host') && raw.user },

    build(router, parses) {
      const app = express().use(expressMiddleware);

      if (parses) app.use(express.json({ type: JSON_TYPES }));

      return app
        .use('/api', router.listener)
        .get('/api/health', (_request, response) => response.json({ isUp: true }))
        .post('/api/echo', express.json(), (request, response) => response.json(request.body));
    },
  },

  Fastify: {
    options: { authenticate: ({ raw }) => raw.server && raw.user },

    async build(router, parses) {
      const app = fastify();

      if (parses) {
        const parser = app.getDefaultJsonParser('error', 'error');

        app.addContentTypeParser(JSON_TYPES[1], { parseAs: 'string' }, parser);
      }

      addFastifyHooks(app);
      app.register(router.fastify, { prefix: '/api' });
      app.get('/api/health', async () => ({ isUp: true }));
      app.post('/api/echo', async (request) => request.body);

      await app.ready();

      return app.server;
    },
  },

  Koa: {
    options: { prefix: '/api', authenticate: ({ raw }) => raw.state.user },

    build(router, parses) {
      const app = new Koa().use(async (context, next) => {
        context.state.user = callerFrom(context.headers);
        context.vary('Origin');
        await next();
        context.set('x-application', 'own');
      });

      if (parses) app.use(bodyParser());

      app.use(router.koa).use(bodyParser());
      app.use((context) => {
        if (context.path === '/api/health') context.body = { isUp: true };
        if (context.path === '/api/echo') context.body = context.request.body;
      });

      return app.callback();
    },
  },

  Hono: {
    options: { prefix: '/api', authenticate: ({ raw }) => honoCallers.get(raw) },

    build(router, parses) {
      const app = new Hono().use(async (context, next) => {
        context.set('user', callerFrom(context.req.header()));
        if (parses && context.req.method === 'POST') await context.req.arrayBuffer();
        await next();
        context.header('x-application', 'own');
        context.header('vary', `Origin, ${context.res.headers.get('vary')}`);
      });

      app.get('/api/health', (context) => context.json({ isUp: true }));
      app.post('/api/echo', async (context) => context.json(await context.req.json()));

      app.all('/api/*', async (context) => {
        const request = parses ? await cloneRawRequest(context.req) : context.req.raw;

        honoCallers.set(request, context.get('user'));

        return router.fetch(request);
      });

      return createAdaptorServer({ fetch: app.fetch });
    },
  },

  NestJS: {
    options: { prefix: '/api', authenticate: ({ raw }) => raw.get('host') && raw.user },

    async build(router, parses) {
      // Middleware that a module applies runs after Nest's parsers, and that of app.use before them.
      @Module({ controllers: [OwnController] })
      class AppModule {
        configure(consumer) {
          if (parses) consumer.apply(router.listener).forRoutes('api');
        }
      }

      const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });

      app.use(expressMiddleware);

      if (parses) app.useBodyParser('json', { type: JSON_TYPES });
      else app.use(router.listener);

      await app.init();

      return app.getHttpServer();
    },
  },

  'NestJS on Fastify': {
    options: { authenticate: ({ raw }) => raw.server && raw.user },

    async build(router, parses) {
      @Module({ controllers: [OwnController] })
      class AppModule {}

      const app = await NestFactory.create(AppModule, new FastifyAdapter(), {
        logger: false,
        abortOnError: false,
      });
      const instance = app.getHttpAdapter().getInstance();

      addFastifyHooks(instance);

      if (parses) {
        app.useBodyParser(JSON_TYPES, {}, instance.getDefaultJsonParser('error', 'error'));
      }

      await app.register(router.fastify, { prefix: '/api' });
      await app.init();
      await instance.ready();

      return app.getHttpServer();
    },
  },
};
