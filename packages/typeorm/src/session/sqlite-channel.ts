import { setTimeout as pause } from 'node:timers/promises';

import { StoreError, type SessionOptions } from '@resourcery/store';
import { Mutex, regexMatcher, storeError } from '@resourcery/store/internal';
import type { DataSource, QueryRunner } from 'typeorm';

import type { Channel, Task } from './channel';

/** The function that the store adds to the connection, for regular expressions. */
export const MATCH_FUNCTION = 'resourcery_match';

const POLL_INTERVAL = 2;

/** The members of better-sqlite3's connection that are used. */
interface Database {
  readonly open: boolean;
  readonly inTransaction: boolean;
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

/**
 * TypeORM has one connection to SQLite, and whoever uses it is part of the transaction that is open
 * on it. So a session waits until no other session, and no code of the application's, has one.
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

  async begin(timeout: number): Promise<QueryRunner> {
    await this.turn.acquire(timeout);

    let isOurs = false;

    try {
      await this.whenIdle(timeout, (runner) => {
        isOurs = true;

        return runner.startTransaction();
      });
    } catch (error) {
      await this.release(!isOurs);
      throw error;
    }

    return this.runner;
  }

  async run<Result>(task: Task<Result>, timeout: number): Promise<Result> {
    if (this.options.writes) return task(this.runner);

    await this.turn.acquire(timeout);

    try {
      return await this.whenIdle(timeout, task);
    } finally {
      this.turn.release();
    }
  }

  release(clean: boolean): Promise<void> {
    try {
      if (!clean) {
        // The runner outlives the session, and would take every later transaction for a nested one.
        Object.assign(this.runner, { isTransactionActive: false, transactionDepth: 0 });
        if (this.database.inTransaction) this.database.exec('rollback');
      }
    } finally {
      this.turn.release();
    }

    return Promise.resolve();
  }

  /** TypeORM tells nobody when a transaction of the application's ends, so this looks again. */
  private async whenIdle<Result>(timeout: number, task: Task<Result>): Promise<Result> {
    const deadline = performance.now() + timeout;

    while (this.runner.isTransactionActive || this.database.inTransaction) {
      if (performance.now() >= deadline) {
        throw new StoreError('timeout', 'Another transaction held the database for too long.');
      }

      await pause(POLL_INTERVAL);
    }

    return task(this.runner);
  }
}
