import { plainStatement, type Statement } from '../compile/statement';
import type { PooledConnection, Result } from '../drivers/pool';
import { ignore } from '../drivers/timeouts';
import type { ConnectionTask, Executor, StatementRunner } from './executor';
import { isIdCollision, translateError, type WriteTarget } from './failures';
import type { Server } from './server';
import { TimeBudget } from './time-budget';

const COMMIT = plainStatement('commit');
const ROLLBACK = plainStatement('rollback');
const NO_ROWS: Result = { rows: [], changes: 0 };

/** Ending a transaction has time of its own, so that a slow request is not left undecided. */
const TIME_TO_END = 30_000;

/** Sends statements in order in a transaction, which begins with the first of them. */
export class Transaction implements Executor {
  private readonly time: TimeBudget;
  private connection: PooledConnection | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private opening: Promise<PooledConnection> | undefined;
  private isEnding = false;
  private isOver = false;
  /** A database may have undone the transaction on any error, so nothing more is sent after one. */
  private failure: { readonly error: unknown; readonly mayChangeSettings?: boolean } | undefined;

  constructor(
    private readonly server: Server,
    timeout: number,
  ) {
    this.time = new TimeBudget(timeout);
  }

  get pipelines(): boolean {
    return this.server.pipelines;
  }

  run(statement: Statement, target?: WriteTarget): Promise<Result> {
    if (!this.pipelines || this.isEnding) return this.enqueue(() => this.send(statement, target));

    const result = this.send(statement, target);
    const earlier = this.queue;
    const afterEarlier = (): Promise<unknown> => earlier;

    this.queue = result.then(afterEarlier, afterEarlier);

    return result;
  }

  withConnection<Value>(task: ConnectionTask<Value>, target?: WriteTarget): Promise<Value> {
    const { server, time } = this;
    const runner: StatementRunner = {
      run: (statement, written) => this.send(statement, written),
      abort: (error) => this.abort(error),
    };

    return this.enqueue(async () => {
      this.checkUsable();
      time.start();

      try {
        return await task(runner, await (this.opening ??= this.open()), time.left());
      } catch (cause) {
        // The task may have sent statements of its own. Its other errors leave the transaction usable.
        if (server.driverErrorIn(cause)) this.abort(translateError(server, cause, false, target));

        throw cause;
      } finally {
        time.stop();
      }
    });
  }

  abort(error: unknown): never {
    throw (this.failure ??= { error }).error;
  }

  commit(): Promise<void> {
    this.isEnding = true;

    return this.enqueue(async () => {
      const { connection } = this;

      try {
        if (this.failure) throw this.failure.error;

        await (connection?.commit?.(TIME_TO_END) ?? connection?.run(COMMIT, TIME_TO_END));
      } catch (cause) {
        await this.undo();
        throw translateError(this.server, cause, false);
      }

      this.end(true);
    });
  }

  rollback(): Promise<void> {
    this.isEnding = true;

    return this.enqueue(() => this.undo());
  }

  private enqueue<Value>(step: () => Promise<Value>): Promise<Value> {
    const result = this.queue.then(step);

    this.queue = result.catch(ignore);

    return result;
  }

  private checkUsable(): void {
    if (this.failure) throw this.failure.error;
    if (this.isOver) throw new Error('The transaction has ended.');
  }

  private async send(statement: Statement, target: WriteTarget | undefined): Promise<Result> {
    const { server, time } = this;

    this.checkUsable();
    time.start();

    try {
      const connection = this.connection ?? (await (this.opening ??= this.open()));

      return await connection.run(statement, time.left());
    } catch (cause) {
      const error = translateError(server, cause, statement.text.startsWith('select'), target);

      if (server.dialect.transactions.survivesDuplicates && isIdCollision(error, target)) {
        return NO_ROWS;
      }

      // Statements that are sent together fail together, with the first one's error. DDL statements
      // are not prepared, and one that fails may leave a setting changed.
      throw (this.failure ??= { error, mayChangeSettings: statement.name === undefined }).error;
    } finally {
      time.stop();
    }
  }

  private async open(): Promise<PooledConnection> {
    const { server, time } = this;
    const connection = (this.connection = await server.acquire(true, time.left()));

    for (const text of server.begin) {
      const begun = connection.run(plainStatement(text), time.left());

      // Then it is sent with the first statement, which fails if it does.
      if (server.pipelines) begun.catch(ignore);
      else await begun;
    }

    return connection;
  }

  private async undo(): Promise<void> {
    const { connection } = this;
    let isClean = !this.failure?.mayChangeSettings;

    try {
      await (connection?.rollback?.(TIME_TO_END) ?? connection?.run(ROLLBACK, TIME_TO_END));
    } catch {
      isClean = false;
    }

    this.end(isClean);
  }

  private end(isClean: boolean): void {
    if (this.connection) this.server.release(this.connection, isClean);

    this.connection = undefined;
    this.isOver = true;
  }
}
