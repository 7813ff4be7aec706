import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { TypeOrmModule } from '@nestjs/typeorm';
import { JsonApiModule } from 'json-api-nestjs';
import qs from 'qs';

import { POOL_SIZE } from '../../measure/listen.mjs';
import { entities } from './nest-entities.mjs';

export async function start(url) {
  class AppModule {}

  const extra = { max: POOL_SIZE };

  Module({
    imports: [
      TypeOrmModule.forRoot({ type: 'postgres', url, entities, extra, retryAttempts: 0 }),
      JsonApiModule.forRoot({ entities, options: { requiredSelectField: false } }),
    ],
  })(AppModule);

  // Fastify is the faster of Nest's two platforms. The module expects two things of Express:
  // nested query parameters, and `setHeader`.
  const adapter = new FastifyAdapter({ querystringParser: (query) => qs.parse(query) });
  const fastify = adapter.getInstance();

  fastify.decorateReply('setHeader', function (name, value) {
    this.header(name, value);
  });

  fastify.addContentTypeParser(
    'application/vnd.api+json',
    { parseAs: 'string' },
    fastify.getDefaultJsonParser('ignore', 'ignore'),
  );

  const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });

  await app.listen(0, '127.0.0.1');

  return { origin: await app.getUrl() };
}
