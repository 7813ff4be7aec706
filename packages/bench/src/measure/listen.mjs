import { once } from 'node:events';
import { createServer } from 'node:http';

/** The connections to PostgreSQL that every server gets. */
export const POOL_SIZE = 10;

/** Serves on a free loopback port, and gives the origin. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');

  return `http://127.0.0.1:${server.address().port}`;
}
