import { createRequire } from 'node:module';

import { StoreError } from '@resourcery/store';
import {
  checkPeerVersion,
  ignore,
  storeError,
  within,
  type PeerName,
} from '@resourcery/store/internal';

import type { Cells } from '../compile/row-reader';
import type { Statement } from '../compile/statement';

/** What a statement answers. */
export interface Result {
  readonly rows: readonly Cells[];
  /** How many rows it wrote. */
  readonly changes: number;
}

/** One connection, on loan from a pool. It runs its statements in order. */
export interface Link {
  /** Fails with a `StoreError` once `timeout` milliseconds have passed, where it can. */
  run(statement: Statement, timeout: number): Promise<Result>;
  /** Gives it back. If it is not `clean`, it may be in a transaction or have changed settings. */
  release(clean: boolean): void;
}

/** The connections to one database. */
export interface Pool {
  /** Starts a transaction, where the pool's connections need other statements than the dialect's. */
  readonly begin?: readonly string[] | undefined;
  /** Whether a link takes a statement before the last has answered, and sends them together. */
  readonly pipelines?: boolean;
  acquire(writes: boolean, timeout: number): Promise<Link>;
  close(): Promise<void>;
}

/** `PoolOptions`, with the defaults filled in. */
export interface PoolSettings {
  readonly size: number;
  readonly wait: number;
  /** `undefined` leaves it to each connection. */
  readonly prepare: boolean | undefined;
}

/** Reports a failure to get a connection. */
export function unreachable(cause: unknown): never {
  throw cause instanceof StoreError ? cause : storeError('unavailable', cause);
}

/** Waits for a connection for so long. One that comes too late goes straight back. */
export async function linkWithin(coming: Promise<Link>, timeout: number): Promise<Link> {
  try {
    return await within(coming, timeout, () => {
      coming.then((link) => link.release(true), ignore);

      return new StoreError('unavailable', 'The database has no connection to spare.');
    });
  } catch (cause) {
    return unreachable(cause);
  }
}

/** Loads a driver, or says how to install it. */
export function loadDriver<Driver>(name: PeerName, load: () => unknown): Driver {
  const version = checkPeerVersion(name, () => createRequire(__filename));

  // It would crash the process without a message.
  if (
    name === 'better-sqlite3' &&
    parseInt(version ?? '') >= 13 &&
    parseInt(process.versions.node) < 22
  ) {
    throw new Error(`${name} ${version} needs Node 22 or later. Run: npm install ${name}@12`);
  }

  try {
    return load() as Driver;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code !== 'MODULE_NOT_FOUND' || !message.includes(`'${name}'`)) throw cause;

    throw new Error(`This database needs the driver ${name}. Run: npm install ${name}`, { cause });
  }
}
