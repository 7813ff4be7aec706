import type Pg from 'pg';

import { loadDriver } from '../load-driver';
import {
  acquireWithin,
  throwUnavailable,
  wrapOnce,
  type Pool,
  type PooledConnection,
  type PoolSettings,
} from '../pool';
import { ignore } from '../timeouts';
import { checkPostgresTls } from '../tls';
import { PostgresConnection } from './connection';
import { prepareValueOf } from './pg-internals';

export function postgresPool(url: string, { size, wait, prepare }: PoolSettings): Pool {
  checkPostgresTls(url);

  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
  const pg = loadDriver<typeof Pg>('pg', () => require('pg'));
  const prepareValue = prepareValueOf(pg);

  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: wait,
    keepAlive: true,
  });

  // An idle client that fails has been dropped, and the next request gets a new one.
  pool.on('error', ignore);

  const connectionOf = wrapOnce(
    (client: Pg.PoolClient) => new PostgresConnection(client, prepareValue),
    (connection) => connection.setUp(prepare, wait),
  );

  const borrow = (): Promise<PooledConnection> =>
    new Promise((resolve, reject) => {
      pool.connect((error, client) =>
        error ? reject(error) : resolve(connectionOf(client as Pg.PoolClient)),
      );
    });

  return {
    pipelines: true,
    acquire: (_writes, timeout) =>
      pool.idleCount > pool.waitingCount
        ? borrow().catch(throwUnavailable)
        : acquireWithin(borrow(), Math.min(wait, timeout)),
    close: () => pool.end(),
  };
}
