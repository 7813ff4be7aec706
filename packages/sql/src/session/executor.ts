import { plainStatement, type Statement } from '../compile/statement';
import type { TextQuery } from '../dialects/dialect';
import type { PooledConnection, Result } from '../drivers/pool';
import type { WriteTarget } from './failures';

/** Sends statements. */
export interface StatementRunner {
  run(statement: Statement, target?: WriteTarget): Promise<Result>;
  /** Fails the transaction as a database's error would, so that it can only be rolled back. */
  abort(error: Error): never;
}

/** Work that needs one connection to itself. It has `timeout` milliseconds. */
export type ConnectionTask<Value> = (
  runner: StatementRunner,
  connection: PooledConnection,
  timeout: number,
) => Promise<Value>;

/** Sends one session's statements, in a transaction or without one. */
export interface Executor extends StatementRunner {
  /** Whether statements that are started together share a round trip. */
  readonly pipelines: boolean;
  /** Runs a task with none of the session's other statements in between. */
  withConnection<Value>(task: ConnectionTask<Value>, target?: WriteTarget): Promise<Value>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

/** Runs the store's own queries, whose results are all text. */
export function textQueryOf(runner: StatementRunner): TextQuery {
  return async (text, values) =>
    (await runner.run(plainStatement(text, values))).rows as string[][];
}
