import { ignore } from '@resourcery/store/internal';
import type Pg from 'pg';

import {
  linkWithin,
  loadDriver,
  unreachable,
  type Link,
  type Pool,
  type PoolSettings,
} from '../../session/pool';
import { checkPostgresTls } from '../tls';
import { PostgresConnection, type PrepareValue } from './connection';

/** pg has this for custom queries, though its types leave it out. */
interface Utils {
  readonly prepareValue: PrepareValue;
}

/** Older versions of pg do not export it. The `try` tells a bundler that the file may be missing. */
function loadUtils(): Utils {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
    return require('pg/lib/utils') as Utils;
  } catch (cause) {
    throw new Error('pg/lib/utils could not be loaded. Run: npm install pg@latest', { cause });
  }
}

export function postgresPool(url: string, { size, wait, prepare }: PoolSettings): Pool {
  checkPostgresTls(url);

  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
  const pg = loadDriver<{ Pool: typeof Pg.Pool; utils?: Utils }>('pg', () => require('pg'));
  const { prepareValue } = pg.utils ?? loadUtils();
  const connections = new WeakMap<Pg.PoolClient, Link>();

  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: wait,
    keepAlive: true,
  });

  // An idle client that fails has been dropped, and the next request gets a new one.
  pool.on('error', ignore);

  async function setUp(client: Pg.PoolClient): Promise<Link> {
    const connection = new PostgresConnection(client, prepareValue);

    try {
      await connection.setUp(prepare, wait);
    } catch (error) {
      connection.release(false);
      throw error;
    }

    connections.set(client, connection);

    return connection;
  }

  const connectionOf = (client: Pg.PoolClient): Link | Promise<Link> =>
    connections.get(client) ?? setUp(client);

  const borrow = (): Promise<Link> =>
    new Promise((resolve, reject) => {
      pool.connect((error, client) =>
        error ? reject(error) : resolve(connectionOf(client as Pg.PoolClient)),
      );
    });

  return {
    pipelines: true,
    acquire: (_writes, timeout) =>
      pool.idleCount > pool.waitingCount
        ? borrow().catch(unreachable)
        : linkWithin(borrow(), Math.min(wait, timeout)),
    close: () => pool.end(),
  };
}
