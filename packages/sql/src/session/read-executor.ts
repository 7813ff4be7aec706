import { StoreError } from '@resourcery/store';

import type { Statement } from '../compile/statement';
import type { PooledConnection, Result } from '../drivers/pool';
import type { ConnectionTask, Executor, StatementRunner } from './executor';
import { translateError } from './failures';
import type { Server } from './server';
import { TimeBudget } from './time-budget';

/** A connection that is borrowed for as long as some statement uses it. */
interface SharedConnection {
  readonly server: Server;
  users: number;
  isLost?: boolean;
  pending: Promise<PooledConnection> | undefined;
  connection: PooledConnection | undefined;
}

/** Sends statements with no transaction, and holds no connection between them. */
export class ReadExecutor implements Executor {
  readonly pipelines = false;

  private readonly time: TimeBudget;
  private shared: SharedConnection | undefined;

  constructor(
    private readonly primary: Server,
    private server: Server,
    timeout: number,
  ) {
    this.time = new TimeBudget(timeout);
  }

  run(statement: Statement): Promise<Result> {
    return this.use((connection) => connection.run(statement, this.time.left()));
  }

  withConnection<Value>(task: ConnectionTask<Value>): Promise<Value> {
    return this.use((connection) => {
      const runner: StatementRunner = {
        run: (statement) => connection.run(statement, this.time.left()),
        abort: (error) => this.abort(error),
      };

      return task(runner, connection, this.time.left());
    });
  }

  abort(error: Error): never {
    throw error;
  }

  commit(): Promise<void> {
    return Promise.resolve();
  }

  rollback(): Promise<void> {
    return Promise.resolve();
  }

  private async use<Value>(work: (connection: PooledConnection) => Promise<Value>): Promise<Value> {
    const { server, primary, time } = this;
    const shared = this.connectionFrom(server);

    time.start();

    try {
      // A replica leaves half of the time for the primary, in case it cannot be reached.
      const wait = server === primary ? time.left() : time.left() / 2;

      shared.connection = await (shared.pending ??= server.acquire(false, wait));

      return await work(shared.connection);
    } catch (cause) {
      const error = translateError(server, cause, true);
      const failure = error instanceof StoreError ? error.failure : undefined;

      shared.isLost ||= failure === 'unavailable';

      // A standby answers "retry" when replay has cancelled the statement.
      if (server === primary || (failure !== 'unavailable' && failure !== 'retry')) throw error;
      if (failure === 'unavailable') server.markDown();
    } finally {
      time.stop();
      if (--shared.users === 0 && shared.connection) {
        server.release(shared.connection, !shared.isLost);
      }
    }

    this.server = primary;

    return this.use(work);
  }

  /** Statements that are started together share a connection, if it can send them together. */
  private connectionFrom(server: Server): SharedConnection {
    const { shared } = this;

    if (shared?.server === server && server.pipelines && shared.users > 0 && !shared.connection) {
      shared.users++;

      return shared;
    }

    return (this.shared = { server, users: 1, pending: undefined, connection: undefined });
  }
}
