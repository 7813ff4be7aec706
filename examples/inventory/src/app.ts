import { createRouter } from '@resourcery/router';
import { typeormStore } from '@resourcery/typeorm';
import fastify, { type FastifyInstance } from 'fastify';
import { Not, IsNull, type DataSource } from 'typeorm';

import { Computer } from './entities/computer';
import { Person } from './entities/person';

/** The JSON:API under /api, beside a route of the application's own. */
export async function createApp(dataSource: DataSource): Promise<FastifyInstance> {
  const router = await createRouter({
    resources: [Person, Computer],
    store: typeormStore(dataSource),
    prefix: '/api',
  });

  const app = fastify();

  await app.register(router.fastify);

  app.get('/retired', async () => {
    const computers = await dataSource.manager.find(Computer, {
      where: { retiredAt: Not(IsNull()) },
      withDeleted: true,
    });

    return computers.map(({ serial }) => serial);
  });

  app.addHook('onClose', router.close);

  return app;
}
