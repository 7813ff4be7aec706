import { setTimeout as pause } from 'node:timers/promises';

import { StoreError, type SessionOptions } from '@resourcery/store';
import { Mutex, regexMatcher, storeError, type DriverError } from '@resourcery/store/internal';
import type { DataSource, QueryRunner } from 'typeorm';

import type { Channel, Task } from './channel';

/** The function that the store adds to the connection, for regular expressions. */
export const MATCH_FUNCTION = 'resourcery_match';

const POLL_INTERVAL = 2;

/** Statements that change nothing, and need the same lock on the file as a read or a write. */
const READ_PROBE = 'pragma schema_version';
const WRITE_PROBE = 'begin immediate; rollback';

/** The members of better-sqlite3's connection that are used. */
interface Database {
  readonly open: boolean;
  readonly memory: boolean;
  readonly inTransaction: boolean;
  pragma(sql: string, options: { simple: true }): unknown;
  exec(sql: string): unknown;
  function(name: string, run: (pattern: string, text: string | null) => number | null): unknown;
}

/** By connection, since several stores may share a DataSource. */
const turns = new WeakMap<Database, Mutex>();

function addMatchFunction(database: Database): void {
  let last = { pattern: '', matches: regexMatcher('') };

  database.function(MATCH_FUNCTION, (pattern, text) => {
    if (pattern !== last.pattern) last = { pattern, matches: regexMatcher(pattern) };

    return text === null ? null : Number(last.matches(text));
  });
}

/** Whether another connection's lock is in the way. The driver's own wait would stop the event loop. */
function isLocked(database: Database, probe: string): boolean {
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

/**
 * Starts a transaction that holds the write lock. TypeORM's own asks for it at the first write, and
 * SQLite refuses that without waiting if another program has written since the first read.
 */
function startImmediately(runner: QueryRunner): Promise<void> {
  const query = (sql: string): Promise<unknown> =>
    runner.query(sql === 'BEGIN TRANSACTION' ? 'BEGIN IMMEDIATE TRANSACTION' : sql);

  return new Proxy(runner, {
    get: (target, key): unknown => (key === 'query' ? query : Reflect.get(target, key)),
  }).startTransaction();
}

/**
 * TypeORM has one connection to SQLite, and whoever uses it is part of the transaction that is open
 * on it. So a session waits until no other session, and no code of the application's, has one, and
 * until no other program's lock is in its way.
 */
export class SqliteChannel implements Channel {
  private readonly database: Database;
  private readonly runner: QueryRunner;
  private readonly turn: Mutex;

  constructor(
    dataSource: DataSource,
    private readonly options: SessionOptions,
  ) {
    const database = Reflect.get(dataSource.driver, 'databaseConnection') as Database;
    if (!database.open) throw storeError('unavailable');

    if (!turns.has(database)) {
      turns.set(database, new Mutex());
      addMatchFunction(database);
    }

    this.database = database;
    this.runner = dataSource.createQueryRunner();
    this.turn = turns.get(database) as Mutex;
  }

  begin(timeout: number): Promise<QueryRunner> {
    return this.whenFree(WRITE_PROBE, timeout, async (runner) => {
      try {
        await startImmediately(runner);
      } catch (error) {
        await this.release(false);
        throw error;
      }

      return runner;
    });
  }

  run<Result>(task: Task<Result>, timeout: number): Promise<Result> {
    if (this.options.writes) return task(this.runner);

    return this.whenFree(READ_PROBE, timeout, async (runner) => {
      try {
        return await task(runner);
      } finally {
        this.turn.release();
      }
    });
  }

  release(clean: boolean): Promise<void> {
    try {
      // The runner outlives the session, and would take every later transaction for a nested one.
      // TypeORM 0.3 also miscounts the depth when a failed commit is rolled back.
      if (!clean || !this.runner.isTransactionActive) {
        Object.assign(this.runner, { isTransactionActive: false, transactionDepth: 0 });
      }

      if (!clean && this.database.inTransaction) this.database.exec('rollback');
    } finally {
      this.turn.release();
    }

    return Promise.resolve();
  }

  /**
   * Starts a task, which must release the turn, once nothing is in its way. Nothing tells when a
   * transaction of the application's or of another program ends, so this polls.
   */
  private async whenFree<Result>(
    probe: string,
    timeout: number,
    task: Task<Result>,
  ): Promise<Result> {
    const { database, runner, turn } = this;
    const deadline = performance.now() + timeout;

    for (;;) {
      await turn.acquire(deadline - performance.now());

      if (!runner.isTransactionActive && !database.inTransaction && !isLocked(database, probe)) {
        return task(runner);
      }

      // Reads may go on while a write waits for another program.
      turn.release();

      if (performance.now() >= deadline) {
        throw new StoreError('timeout', 'Another transaction held the database for too long.');
      }

      await pause(POLL_INTERVAL);
    }
  }
}
