import type { DataSource, QueryRunner } from 'typeorm';

// Every use of a part of TypeORM that its documentation or its types leave out.

/** The members of better-sqlite3's connection that are used. */
export interface SqliteDatabase {
  readonly open: boolean;
  readonly memory: boolean;
  readonly inTransaction: boolean;
  pragma(sql: string, options: { simple: true }): unknown;
  exec(sql: string): unknown;
  function(name: string, options: object, run: (pattern: string, text: unknown) => number): unknown;
}

/** The members of the pg module that are used. */
export interface PgModule {
  readonly defaults: { readonly parseInputDatesAsUTC?: boolean };
  readonly types: { getTypeParser(oid: number): (text: string) => unknown };
}

/** TypeORM 0.3 calls an entity's DataSource `connection`. This adds the name that 1.0 gave it. */
export function aliasDataSource(dataSource: DataSource): void {
  for (const entity of dataSource.entityMetadatas) {
    if (!Reflect.has(entity, 'dataSource')) {
      Object.defineProperty(entity, 'dataSource', { value: dataSource });
    }
  }
}

/** The DataSource's only connection to SQLite. */
export function sqliteDatabaseOf({ driver }: DataSource): SqliteDatabase {
  return Reflect.get(driver, 'databaseConnection') as SqliteDatabase;
}

/** The copy of pg that the DataSource has loaded. */
export function pgModuleOf({ driver }: DataSource): PgModule {
  return Reflect.get(driver, 'postgres') as PgModule;
}

/**
 * Starts a transaction that holds the write lock. TypeORM's own asks for it at the first write, and
 * SQLite refuses that without waiting if another program has written since the first read.
 */
export function startImmediateTransaction(runner: QueryRunner): Promise<void> {
  const query = (sql: string): Promise<unknown> =>
    runner.query(sql === 'BEGIN TRANSACTION' ? 'BEGIN IMMEDIATE TRANSACTION' : sql);

  return new Proxy(runner, {
    get: (target, key): unknown => (key === 'query' ? query : Reflect.get(target, key)),
  }).startTransaction();
}

/** Makes a runner forget its transaction, so that it does not take the next for a nested one. */
export function resetTransactionState(runner: QueryRunner): void {
  Object.assign(runner, { isTransactionActive: false, transactionDepth: 0 });
}

/** Makes every later statement on a runner fail, those of its entity manager included. */
export function rejectQueries(runner: QueryRunner, error: Error): void {
  runner.query = (): Promise<never> => Promise.reject(error);
}
