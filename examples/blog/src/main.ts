import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';

import { Container } from 'typedi';

import { createBlog } from './app';
import { SECRET } from './services/tokens';

async function main(): Promise<void> {
  const { PORT = '3000', DATABASE_URL = 'sqlite:blog.db', BLOG_SECRET } = process.env;

  // Without a secret of its own, the blog signs everyone out when it restarts.
  Container.set(SECRET, BLOG_SECRET || randomBytes(32).toString('hex'));

  const { app, router } = await createBlog(DATABASE_URL, Container.of());
  const server = app.listen(Number(PORT), '127.0.0.1');

  await once(server, 'listening');
  console.log(
    `The blog is at http://127.0.0.1:${(server.address() as AddressInfo).port}/api/posts`,
  );

  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => server.close(() => void router.close()));
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
