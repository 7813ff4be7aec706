import { ignore, storeError, within } from '@resourcery/store/internal';
import type Mysql from 'mysql2';

import type { Cells } from '../../compile/row-reader';
import { plain, type Statement } from '../../compile/statement';
import {
  linkWithin,
  loadDriver,
  type Link,
  type Pool,
  type PoolSettings,
  type Result,
} from '../../session/pool';

/** The server's limit, about 16,000, is shared by all its connections. */
const MOST_PREPARED = 200;

/** Strict mode refuses what would be cut. By default, text is sorted by its first 1 KB only. */
const SETTINGS = [
  "set time_zone = '+00:00', autocommit = 1, max_sort_length = 8192," +
    ' sort_buffer_size = greatest(@@sort_buffer_size, 2097152),' +
    " sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION'",
  'set session transaction isolation level read committed',
];

/** A server that has become a standby gives these. A new connection may find the new primary. */
const READ_ONLY: readonly (number | undefined)[] = [1290, 1792, 1836];

class MysqlLink implements Link {
  private isBroken = false;

  constructor(
    private readonly connection: Mysql.PoolConnection,
    private readonly kill: (threadId: number) => void,
  ) {
    // The pool hears only a connection's first error, and one that nobody hears is a crash.
    connection.on('error', () => (this.isBroken = true));
  }

  run({ text, values, name }: Statement, timeout: number): Promise<Result> {
    const { connection } = this;
    if (this.isBroken) return Promise.reject(storeError('unavailable'));

    const work = new Promise<Result>((resolve, reject) => {
      const settle = (error: Mysql.QueryError | null, answer: Mysql.QueryResult): void => {
        if (error) {
          if (READ_ONLY.includes(error.errno)) this.isBroken = true;

          return reject(error);
        }

        resolve(
          Array.isArray(answer)
            ? { rows: answer as unknown as Cells[], changes: 0 }
            : { rows: [], changes: answer.affectedRows },
        );
      };

      if (name === undefined && values.length === 0) connection.query(text, settle);
      else connection.execute(text, values as string[], settle);
    });

    return within(work, timeout, () => {
      this.isBroken = true;
      this.kill(connection.threadId);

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
  const links = new WeakMap<Mysql.PoolConnection, Link>();
  const options = { uri: url, connectTimeout: wait };

  const pool = mysql.createPool({
    ...options,
    connectionLimit: size,
    maxPreparedStatements: MOST_PREPARED,
    rowsAsArray: true,
  });

  /** Closing a connection does not stop its statement, and the pool may have no other to spare. */
  function kill(threadId: number): void {
    const connection = mysql.createConnection(options);

    connection.on('error', ignore);
    connection.query({ sql: 'kill ?', values: [threadId], timeout: wait }, () =>
      connection.destroy(),
    );
  }

  async function setUp(connection: Mysql.PoolConnection): Promise<Link> {
    const link = new MysqlLink(connection, kill);

    try {
      for (const text of SETTINGS) await link.run(plain(text), wait);
    } catch (error) {
      link.release(false);
      throw error;
    }

    links.set(connection, link);

    return link;
  }

  const borrow = (): Promise<Link> =>
    new Promise((resolve, reject) => {
      pool.getConnection((error, connection) =>
        error ? reject(error) : resolve(links.get(connection) ?? setUp(connection)),
      );
    });

  return {
    begin: ['start transaction'],
    acquire: (_writes, timeout) => linkWithin(borrow(), Math.min(wait, timeout)),
    // A connection that fails to say goodbye is closed all the same.
    close: () => new Promise((resolve) => pool.end(() => resolve())),
  };
}
