import type { Scalar } from '@resourcery/store';
import { after, cancelStatement, ignore, storeError } from '@resourcery/store/internal';
import type Pg from 'pg';

import type { Statement } from '../../compile/statement';
import {
  linkWithin,
  loadDriver,
  unreachable,
  type Link,
  type Pool,
  type PoolSettings,
  type Result,
} from '../../session/pool';
import { Batch, type Errand } from './batch';

/** pg never lets go of a prepared statement, so a connection is retired once it has this many. */
const MOST_PREPARED = 1000;

/** A parameter in PostgreSQL's text form. Codecs give only scalars, and lists of them. */
function spell(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (!Array.isArray(value)) return (value as Scalar | bigint).toString();

  const items = value.map((item) => spell(item)?.replace(/["\\]/g, '\\$&'));

  return `{${items.map((item) => (item === undefined ? 'NULL' : `"${item}"`)).join()}}`;
}

/** Gathers the statements that are started together, and sends them as one batch. */
class PostgresLink implements Link {
  private readonly prepared = new Set<string>();
  private readonly waiting: Errand[] = [];
  private timeout = Infinity;
  private isBusy = false;
  private isBroken = false;

  constructor(
    private readonly client: Pg.PoolClient,
    private readonly prepares: boolean,
  ) {
    // The pool listens only while a client is idle, and an error that nobody hears is a crash.
    client.on('error', () => (this.isBroken = true));
  }

  run({ text, values, name }: Statement, timeout: number): Promise<Result> {
    if (this.isBroken) return Promise.reject(storeError('unavailable'));

    return new Promise((resolve, reject) => {
      this.waiting.push({ text, values, name: (this.prepares && name) || '', resolve, reject });
      this.timeout = Math.min(this.timeout, timeout);

      if (this.isBusy) return;

      this.isBusy = true;
      process.nextTick(() => this.send());
    });
  }

  release(clean: boolean): void {
    this.client.release(!clean || this.isBroken || this.prepared.size > MOST_PREPARED);
  }

  private send(): void {
    const errands = this.waiting.splice(0);

    const timer = after(this.timeout, () => {
      this.isBroken = true;
      cancelStatement(this.client);
      batch.handleError(storeError('timeout'));
    });

    const batch = new Batch(errands, this.prepared, spell, (error) => {
      clearTimeout(timer);
      this.finish(error);
    });

    this.timeout = Infinity;
    this.client.query(batch);
  }

  private finish(error: unknown): void {
    if (error !== undefined) {
      // The server is about to hang up, and the pool must not lend the client meanwhile.
      if (/^(?:57P|08)/.test((error as Pg.DatabaseError).code ?? '')) this.isBroken = true;

      // They may have counted on a transaction that is now over, or never began.
      for (const errand of this.waiting.splice(0)) errand.reject(error);

      this.timeout = Infinity;
    }

    this.isBusy = this.waiting.length > 0;
    if (this.isBusy) process.nextTick(() => this.send());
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
    pipelines: true,
    acquire: (_writes, timeout) =>
      pool.idleCount > pool.waitingCount
        ? borrow().catch(unreachable)
        : linkWithin(borrow(), Math.min(wait, timeout)),
    close: () => pool.end(),
  };
}
