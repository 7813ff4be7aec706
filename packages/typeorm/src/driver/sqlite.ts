import { setTimeout as pause } from 'node:timers/promises';

import { addMatchFunction, releaseOnFailure, type DriverError } from '@resourcery/sql/internal';
import { StoreError } from '@resourcery/store';
import { Mutex, storeError } from '@resourcery/store/internal';
import type { DataSource } from 'typeorm';

import {
  resetTransactionState,
  sqliteDatabaseOf,
  startImmediateTransaction,
  type SqliteDatabase,
} from '../metadata/typeorm-internals';
import { RunnerConnection, type Acquire } from './connection';

const POLL_INTERVAL = 2;

/** Statements that change nothing, and need the same lock on the file as a read or a write. */
const READ_PROBE = 'pragma schema_version';
const WRITE_PROBE = 'begin immediate; rollback';

/** By connection, since several stores may share a DataSource. */
const mutexes = new WeakMap<SqliteDatabase, Mutex>();

/** Whether another connection's lock is in the way. The driver's own wait would stop the event loop. */
function isLocked(database: SqliteDatabase, probe: string): boolean {
  if (database.memory || !database.open) return false;

  try {
    const busyTimeout = Number(database.pragma('busy_timeout', { simple: true }));

    try {
      database.exec(`pragma busy_timeout = 0; ${probe}`);
    } finally {
      database.exec(`pragma busy_timeout = ${busyTimeout}`);
    }

    return false;
  } catch (error) {
    // The real statement will report any other error.
    return String((error as DriverError).code).startsWith('SQLITE_BUSY');
  }
}

/** TypeORM's only connection to SQLite, for as long as one session holds its mutex. */
class SqliteConnection extends RunnerConnection {
  constructor(
    dataSource: DataSource,
    private readonly mutex: Mutex,
    private readonly writes: boolean,
  ) {
    super(dataSource, dataSource.createQueryRunner());
  }

  /** A running statement cannot be stopped. */
  limit<Value>(work: Promise<Value>): Promise<Value> {
    return work;
  }

  release(clean: boolean): void {
    const database = sqliteDatabaseOf(this.dataSource);

    try {
      if (!this.writes) return;

      // The runner outlives the session. TypeORM 0.3 also miscounts the depth when a failed commit
      // is rolled back.
      if (!clean || !this.runner.isTransactionActive) resetTransactionState(this.runner);
      if (!clean && database.inTransaction) database.exec('rollback');
    } finally {
      this.mutex.release();
    }
  }
}

function mutexOf(database: SqliteDatabase): Mutex {
  if (!mutexes.has(database)) {
    mutexes.set(database, new Mutex());
    addMatchFunction(database);
  }

  return mutexes.get(database) as Mutex;
}

/**
 * Whoever uses TypeORM's one connection is part of the transaction that is open on it. So this waits
 * until no other session, and no code of the application's, has one, and until no other program's
 * lock is in its way. Nothing signals the end of those, so it polls.
 */
export function acquireSqlite(dataSource: DataSource): Acquire {
  return async (writes, timeout) => {
    const database = sqliteDatabaseOf(dataSource);
    if (!database.open) throw storeError('unavailable');

    const mutex = mutexOf(database);
    const connection = new SqliteConnection(dataSource, mutex, writes);
    const { runner } = connection;
    const deadline = performance.now() + timeout;

    for (;;) {
      await mutex.acquire(deadline - performance.now());

      const isBusy = runner.isTransactionActive || database.inTransaction;
      if (!isBusy && !isLocked(database, writes ? WRITE_PROBE : READ_PROBE)) break;

      // Reads may go on while a write waits for another program.
      mutex.release();

      if (performance.now() >= deadline) {
        throw new StoreError('timeout', 'Another transaction held the database for too long.');
      }

      await pause(POLL_INTERVAL);
    }

    if (writes) await releaseOnFailure(connection, startImmediateTransaction(runner));

    return connection;
  };
}
