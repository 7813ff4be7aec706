import { storeError } from '@resourcery/store/internal';
import type Mysql from 'mysql2';

import type { RawRow } from '../../compile/row-reader';
import { plainStatement, type Statement } from '../../compile/statement';
import { loadDriver } from '../load-driver';
import {
  acquireWithin,
  wrapOnce,
  type Pool,
  type PooledConnection,
  type PoolSettings,
  type Result,
} from '../pool';
import { ignore, within } from '../timeouts';
import { killThread } from './kill';
import { SESSION_VARIABLES } from './settings';
import { OWN_THREAD } from './threads';
import { targetOf } from './tls';

/** The server's limit, about 16,000, is shared by all its connections. */
const MAX_PREPARED = 200;

const ASSIGNMENTS = Object.entries(SESSION_VARIABLES).map(([name, value]) => `${name} = ${value}`);

/** By default, text is sorted by its first 1 KB only. */
const SETTINGS = [
  `set ${ASSIGNMENTS.join(', ')}, max_sort_length = 8192, sort_buffer_size = greatest(@@sort_buffer_size, 2097152)`,
  'set session transaction isolation level read committed',
];

/** A server that has become a standby gives these. A new connection may find the new primary. */
const READ_ONLY: readonly (number | undefined)[] = [1290, 1792, 1836];

class MysqlConnection implements PooledConnection {
  private isBroken = false;
  private thread: string | undefined;

  constructor(
    private readonly connection: Mysql.PoolConnection,
    private readonly kill: (thread: string) => void,
  ) {
    // The pool handles only a connection's first error, and an unhandled one would end the process.
    connection.on('error', () => (this.isBroken = true));
  }

  async setUp(timeout: number): Promise<void> {
    for (const text of SETTINGS) await this.run(plainStatement(text), timeout);

    // Some proxies have no process list. Their statements cannot be stopped safely.
    const found = await this.run(plainStatement(OWN_THREAD), timeout).catch(ignore);

    this.thread = found?.rows[0]?.[0] as string | undefined;
  }

  run({ text, values, name }: Statement, timeout: number): Promise<Result> {
    const { connection } = this;
    if (this.isBroken) return Promise.reject(storeError('unavailable'));

    const work = new Promise<Result>((resolve, reject) => {
      const settle = (error: Mysql.QueryError | null, result: Mysql.QueryResult): void => {
        if (error) {
          if (READ_ONLY.includes(error.errno)) this.isBroken = true;

          return reject(error);
        }

        resolve(
          Array.isArray(result)
            ? { rows: result as unknown as RawRow[], changes: 0 }
            : { rows: [], changes: result.affectedRows },
        );
      };

      if (name === undefined && values.length === 0) connection.query(text, settle);
      else connection.execute(text, values as string[], settle);
    });

    return within(work, timeout, () => {
      this.isBroken = true;
      if (this.thread) this.kill(this.thread);

      return storeError('timeout');
    });
  }

  release(clean: boolean): void {
    if (clean && !this.isBroken) this.connection.release();
    else this.connection.destroy();
  }
}

export function mysqlPool(url: string, { size, wait }: PoolSettings): Pool {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
  const mysql = loadDriver<typeof Mysql>('mysql2', () => require('mysql2'));
  const target = targetOf(url);

  let options = { ...target.options, connectTimeout: wait };
  let pool = createPool();
  /** The pool that asked for TLS, once the server has turned out to have none. */
  let abandoned: Mysql.Pool | undefined;

  function createPool(): Mysql.Pool {
    return mysql.createPool({
      ...options,
      connectionLimit: size,
      maxPreparedStatements: MAX_PREPARED,
      rowsAsArray: true,
    });
  }

  function kill(thread: string): void {
    killThread(() => mysql.createConnection({ ...options }), thread, wait).catch(ignore);
  }

  const connectionOf = wrapOnce(
    (client: Mysql.PoolConnection) => new MysqlConnection(client, kill),
    (connection) => connection.setUp(wait),
  );

  const borrow = (from = pool): Promise<PooledConnection> =>
    new Promise((resolve, reject) => {
      from.getConnection((error, connection) => {
        if (!error) return resolve(connectionOf(connection));
        if (error.code !== 'HANDSHAKE_NO_SSL_SUPPORT' || !target.fallback) return reject(error);

        if (from === pool) {
          abandoned = from;
          options = { ...target.fallback, connectTimeout: wait };
          pool = createPool();
        }

        resolve(borrow());
      });
    });

  return {
    begin: ['start transaction'],
    acquire: (_writes, timeout) => acquireWithin(borrow(), Math.min(wait, timeout)),
    // A connection that fails to end cleanly is closed all the same.
    close(): Promise<void> {
      abandoned?.end(ignore);

      return new Promise((resolve) => pool.end(() => resolve()));
    },
  };
}
