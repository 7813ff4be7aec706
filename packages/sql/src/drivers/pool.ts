import { StoreError } from '@resourcery/store';
import { storeError } from '@resourcery/store/internal';

import type { RawRow } from '../compile/row-reader';
import type { Statement } from '../compile/statement';
import type { DriverError } from '../dialects/dialect';
import { ignore, within } from './timeouts';

/** The result of a statement. */
export interface Result {
  readonly rows: readonly RawRow[];
  /** How many rows it changed. */
  readonly changes: number;
}

/** One connection, borrowed from a pool. It runs its statements in order. */
export interface PooledConnection {
  /** Fails with a `StoreError` once `timeout` milliseconds have passed, where it can. */
  run(statement: Statement, timeout: number): Promise<Result>;
  /** Gives it back. If it is not `clean`, it may be in a transaction or have changed settings. */
  release(clean: boolean): void;
  /** For a library that has to end its transactions itself. By default the store sends the SQL. */
  commit?(timeout: number): Promise<void>;
  rollback?(timeout: number): Promise<void>;
}

/** The connections to one database. */
export interface Pool {
  /** Starts a transaction, where the pool's connections need other statements than the dialect's. */
  readonly begin?: readonly string[] | undefined;
  /** Whether a connection takes a statement before the last has finished, and sends them together. */
  readonly pipelines?: boolean;
  acquire(writes: boolean, timeout: number): Promise<PooledConnection>;
  close(): Promise<void>;
  /** For a library that wraps the driver's errors: the driver's own, if this is one of them. */
  driverErrorIn?(error: unknown): DriverError | undefined;
}

/** `PoolOptions`, with the defaults filled in. */
export interface PoolSettings {
  readonly size: number;
  readonly wait: number;
  /** `undefined` leaves it to each connection. */
  readonly prepare: boolean | undefined;
}

/** Reports a failure to get a connection. */
export function throwUnavailable(cause: unknown): never {
  throw cause instanceof StoreError ? cause : storeError('unavailable', cause);
}

/** Waits for a connection until the timeout. One that comes later is released at once. */
export async function acquireWithin(
  pending: Promise<PooledConnection>,
  timeout: number,
): Promise<PooledConnection> {
  try {
    return await within(pending, timeout, () => {
      pending.then((pooled) => pooled.release(true), ignore);

      return new StoreError('unavailable', 'The database has no connection to spare.');
    });
  } catch (cause) {
    return throwUnavailable(cause);
  }
}

/** Some drivers quote a bigint, which `limit` does not take, and loggers may not print one. */
export function bigintAsNumber(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** Wraps each of a driver's connections once, and sets it up before its first use. */
export function wrapOnce<Client extends object, Wrapper extends PooledConnection>(
  wrap: (client: Client) => Wrapper,
  setUp: (wrapper: Wrapper) => Promise<void>,
): (client: Client) => Wrapper | Promise<Wrapper> {
  const wrappers = new WeakMap<Client, Wrapper>();

  async function create(client: Client): Promise<Wrapper> {
    const wrapper = wrap(client);

    await releaseOnFailure(wrapper, setUp(wrapper));
    wrappers.set(client, wrapper);

    return wrapper;
  }

  return (client) => wrappers.get(client) ?? create(client);
}

/** Gives a connection back if setting it up fails, since its borrower never gets it. */
export function releaseOnFailure<Value>(
  connection: PooledConnection,
  setUp: Promise<Value>,
): Promise<Value> {
  return setUp.catch((error: unknown) => {
    connection.release(false);
    throw error;
  });
}
