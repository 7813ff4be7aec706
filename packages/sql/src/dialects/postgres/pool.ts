import { cancelStatement, ignore, storeError, within } from '@resourcery/store/internal';
import type Pg from 'pg';

import type { Statement } from '../../compile/statement';
import {
  linkWithin,
  loadDriver,
  type Link,
  type Pool,
  type PoolSettings,
  type Result,
} from '../../session/pool';

/** pg never lets go of a prepared statement, so a connection is retired once it has this many. */
const MOST_PREPARED = 1000;

/** Values stay text, whatever parsers the application has given pg. */
const RAW_TEXT = { getTypeParser: () => String } as unknown as Pg.CustomTypesConfig;

class PostgresLink implements Link {
  private readonly prepared = new Set<string>();
  private isBroken = false;

  constructor(
    private readonly client: Pg.PoolClient,
    private readonly prepares: boolean,
  ) {
    // The pool listens only while a client is idle, and an error that nobody hears is a crash.
    client.on('error', () => (this.isBroken = true));
  }

  run({ text, values, name: shape }: Statement, timeout: number): Promise<Result> {
    if (this.isBroken) return Promise.reject(storeError('unavailable'));

    const name = this.prepares ? shape : undefined;
    if (name !== undefined) this.prepared.add(name);

    const work = new Promise<Result>((resolve, reject) => {
      const config = { text, values: values as unknown[], name, rowMode: 'array' as const };

      this.client.query(config, (error: Error | null, result: Pg.QueryArrayResult) => {
        if (!error) return resolve({ rows: result.rows, changes: result.rowCount ?? 0 });

        // The server is about to hang up, and the pool must not lend the client meanwhile.
        if (/^(?:57P|08)/.test((error as Pg.DatabaseError).code ?? '')) this.isBroken = true;

        reject(error);
      });
    });

    return within(work, timeout, () => {
      this.isBroken = true;
      cancelStatement(this.client);

      return storeError('timeout');
    });
  }

  release(clean: boolean): void {
    this.client.release(!clean || this.isBroken || this.prepared.size > MOST_PREPARED);
  }
}

export function postgresPool(url: string, { size, wait, prepare }: PoolSettings): Pool {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
  const pg = loadDriver<typeof Pg>('pg', () => require('pg'));
  const links = new WeakMap<Pg.PoolClient, Link>();

  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: wait,
    keepAlive: true,
    types: RAW_TEXT,
    // With this, now() is in UTC too where it is the default of a column that has no zone.
    onConnect: prepare ? (client): unknown => client.query("set time zone 'UTC'") : undefined,
  });

  pool.on('connect', (client) => links.set(client, new PostgresLink(client, prepare)));

  // An idle client that fails has been dropped, and the next request gets a new one.
  pool.on('error', ignore);

  const borrow = (): Promise<Link> =>
    new Promise((resolve, reject) => {
      pool.connect((error, client) =>
        error ? reject(error) : resolve(links.get(client as Pg.PoolClient) as Link),
      );
    });

  return {
    acquire: (_writes, timeout) => linkWithin(borrow(), Math.min(wait, timeout)),
    close: () => pool.end(),
  };
}
