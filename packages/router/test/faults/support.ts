import { once } from 'node:events';
import { createServer } from 'node:http';

import { Controller } from '@resourcery/router';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';

import { Post, serveBlog } from '../support/blog';
import { atTheEnd, httpClient } from '../support/processes';

/** Has another program write in a transaction that it leaves open. Gives what ends it. */
export async function holdLock(url, statement) {
  if (url.startsWith('sqlite:')) {
    const database = new Sqlite(url.slice('sqlite:'.length)).exec(`begin immediate; ${statement}`);

    return () => void database.close();
  }

  const client = url.startsWith('postgres')
    ? new pg.Client(url)
    : await mysql.createConnection(url);

  await client.connect();
  await client.query('begin');
  await client.query(statement);

  return () => client.query('rollback').finally(() => client.end());
}

/** The document of a new post. */
export const newPost = (title) => ({ data: { type: 'posts', attributes: { title } } });

/**
 * Serves the blog on a socket. A post titled "Held" waits inside its transaction, once it has been
 * written: `held` resolves then, and `release()` lets it go on.
 */
export async function listenWithGate(options) {
  let arrive;
  let release;

  const held = new Promise((resolve) => (arrive = resolve));
  const released = new Promise((resolve) => (release = resolve));

  @Controller(Post)
  class Gate {
    afterCreate({ resource }) {
      if (resource.title !== 'Held') return undefined;

      arrive();

      return released;
    }
  }

  const served = await serveBlog({ controllers: [Gate], ...options });
  const server = createServer(served.router.listener).listen(0, '127.0.0.1');

  await once(server, 'listening');

  atTheEnd(() => {
    release();
    server.close().closeAllConnections();
  });

  const { port } = server.address();

  served.requests.length = 0;

  return { ...served, ...httpClient(`http://127.0.0.1:${port}`), server, port, held, release };
}

/** The head of a POST, as it goes over the wire. */
export const headOf = (path, length) =>
  `POST ${path} HTTP/1.1\r\nhost: test\r\ncontent-type: application/json\r\n` +
  `${length === undefined ? 'transfer-encoding: chunked' : `content-length: ${length}`}\r\n\r\n`;

/** Checks for the answer that tells a client to try again. */
export function expectUnavailable({ status, headers, body }, code = 'unavailable') {
  expect([status, headers['retry-after'], body.errors?.[0].code]).toEqual([503, '1', code]);
}
