import type { QueryRunner } from 'typeorm';

/** A row as the driver gives it, by alias. */
export type RawRow = Readonly<Record<string, unknown>>;

/** Some statements, and the listeners that go with them. */
export type Task<Result> = (runner: QueryRunner) => Promise<Result>;

/** One session's use of the DataSource's connections. It is given one task at a time. */
export interface Channel {
  /** Starts the transaction. If this fails, nothing is left to release. */
  begin(timeout: number): Promise<QueryRunner>;
  /** Runs a task in the transaction if there is one, and otherwise on a connection borrowed for it. */
  run<Result>(task: Task<Result>, timeout: number): Promise<Result>;
  /** Gives the transaction's connection back. One that is not `clean` may still be in it. */
  release(clean: boolean): Promise<void>;
}
