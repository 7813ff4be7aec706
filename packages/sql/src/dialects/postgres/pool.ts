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

/** The server is about to hang up, or has become a standby. Its word for "fatal" may be translated. */
const GOING = /^(?:08|57P|25P0[34]|25006)/;

/** Prepared statements have been dropped, or a migration has changed the types in them. */
const OUTDATED = /^(?:26000|0A000|42804|42883)$/;

/** Turns a parameter into what is sent for it. */
type Spell = (value: unknown) => unknown;

/** pg exports this for custom queries, though its types leave it out. */
interface Driver {
  readonly Pool: typeof Pg.Pool;
  readonly utils: { readonly prepareValue: Spell };
}

/** Whether a connection is of no more use after this error, so that the pool must not lend it. */
function endsConnection(error: unknown): boolean {
  const { severity, code = '' } = error as Pg.DatabaseError;

  // Without a severity the error is not the server's, which may still be at work.
  return severity === undefined || severity === 'FATAL' || GOING.test(code) || OUTDATED.test(code);
}

/** Gathers the statements that are started together, and sends them as one batch. */
class PostgresLink implements Link {
  private readonly prepared = new Map<string, boolean>();
  private readonly waiting: Errand[] = [];
  private timeout = Infinity;
  private isBusy = false;
  private isBroken = false;

  constructor(
    private readonly client: Pg.PoolClient,
    private readonly prepares: boolean,
    private readonly spell: Spell,
  ) {
    // The pool listens only while a client is idle, and an error that nobody hears is a crash.
    client.on('error', () => (this.isBroken = true));
  }

  run({ text, values, name }: Statement, timeout: number): Promise<Result> {
    if (this.isBroken) return Promise.reject(storeError('unavailable'));

    return new Promise((resolve, reject) => {
      this.waiting.push({
        text,
        // Spelled here, where a value that cannot be fails only its own statement.
        values: values.map((value) => this.spell(value)),
        name: (this.prepares && name) || '',
        resolve,
        reject,
      });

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
      cancelStatement(this.client);
      batch.handleError(storeError('timeout'));
    });

    const batch = new Batch(errands, this.prepared, (error) => {
      clearTimeout(timer);
      this.finish(error);
    });

    this.timeout = Infinity;
    this.client.query(batch);
  }

  private finish(error: unknown): void {
    if (error !== undefined) {
      if (endsConnection(error)) this.isBroken = true;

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
  const pg = loadDriver<Driver>('pg', () => require('pg'));
  const links = new WeakMap<Pg.PoolClient, Link>();

  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: wait,
    keepAlive: true,
    // With this, now() is in UTC too where it is the default of a column that has no zone.
    onConnect: prepare ? (client): unknown => client.query("set time zone 'UTC'") : undefined,
  });

  pool.on('connect', (client) =>
    links.set(client, new PostgresLink(client, prepare, pg.utils.prepareValue)),
  );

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
