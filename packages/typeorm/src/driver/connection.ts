import {
  bigintAsNumber,
  type PooledConnection,
  type Result,
  type Statement,
} from '@resourcery/sql/internal';
import type { DataSource, QueryRunner } from 'typeorm';

/**
 * One of the DataSource's connections. Statements go through its query runner, so that TypeORM's
 * logger and subscribers see them.
 */
export abstract class RunnerConnection implements PooledConnection {
  constructor(
    protected readonly dataSource: DataSource,
    readonly runner: QueryRunner,
  ) {}

  abstract release(clean: boolean): void;

  /** Fails work on this connection once its time is up, where a statement can be cancelled. */
  abstract limit<Value>(work: Promise<Value>, timeout: number): Promise<Value>;

  async run({ text, values }: Statement, timeout: number): Promise<Result> {
    const work = this.runner.query(text, values.map(bigintAsNumber), true);
    const { records, affected } = await this.limit(work, timeout);

    return { rows: (records as object[]).map(Object.values), changes: affected ?? 0 };
  }

  async commit(): Promise<void> {
    const { dataSource, runner } = this;

    try {
      // A subscriber may have caught the error of a statement of its own, and PostgreSQL answers
      // the commit of a transaction that has failed with a silent rollback.
      if (dataSource.subscribers.length > 0) await runner.query('select 1');

      await runner.commitTransaction();
    } catch (error) {
      if (runner.isTransactionActive) throw error;

      // The data is committed, so the request has not failed.
      dataSource.logger.log('warn', `afterTransactionCommit failed: ${String(error)}`);
    }
  }

  rollback(): Promise<void> {
    return this.runner.rollbackTransaction();
  }
}

/** The part of a pool that differs between databases. For a write, it starts the transaction. */
export type Acquire = (writes: boolean, timeout: number) => Promise<RunnerConnection>;
