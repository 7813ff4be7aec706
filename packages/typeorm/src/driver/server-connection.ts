import { ignore, releaseOnFailure, throwUnavailable, within } from '@resourcery/sql/internal';
import { storeError } from '@resourcery/store/internal';
import type { DataSource, QueryRunner } from 'typeorm';

import { rejectQueries } from '../metadata/typeorm-internals';
import { RunnerConnection, type Acquire } from './connection';

/** What differs between database servers. `Client` is the driver's own connection. */
export interface ServerDriver<Client> {
  /** Corrects the settings and, for a write, starts the transaction. Gives a way to undo the former. */
  setUp(runner: QueryRunner, client: Client, writes: boolean): Promise<Restore | undefined>;
  /** Closes a connection. The pool drops it, and the server rolls its transaction back. */
  close(client: Client): void;
  /** Stops what a connection is running. It calls `discard` if it needs the connection's place in the pool. */
  cancel(client: Client, discard: () => void): Promise<void>;
}

export type Restore = () => Promise<unknown>;

/** A connection that is borrowed from the DataSource's pool. */
class ServerConnection<Client> extends RunnerConnection {
  restore: Restore | undefined;

  private isDiscarded = false;
  private hasTimedOut = false;

  constructor(
    dataSource: DataSource,
    runner: QueryRunner,
    private readonly client: Client,
    private readonly driver: ServerDriver<Client>,
  ) {
    super(dataSource, runner);
  }

  limit<Value>(work: Promise<Value>, timeout: number): Promise<Value> {
    return within(work, timeout, () => {
      const error = storeError('timeout');
      const discard = (): void => this.discard();

      if (!this.hasTimedOut) {
        this.hasTimedOut = true;
        rejectQueries(this.runner, error);

        // The request to cancel may arrive late, and must not hit the application's next statement.
        this.driver.cancel(this.client, discard).then(discard, discard);
      }

      return error;
    });
  }

  release(clean: boolean): void {
    const { runner, restore } = this;

    if (this.hasTimedOut) return;
    if (!clean || runner.isTransactionActive) return this.discard();

    (restore ? restore().then(() => runner.release()) : runner.release()).catch(() =>
      this.discard(),
    );
  }

  private discard(): void {
    if (this.isDiscarded) return;

    this.isDiscarded = true;
    this.driver.close(this.client);
    this.runner.release().catch(ignore);
  }
}

/** Borrows connections from the DataSource's primary or from its replicas. */
export function borrowFrom<Client>(
  dataSource: DataSource,
  mode: 'master' | 'slave',
  driver: ServerDriver<Client>,
): Acquire {
  return async (writes, timeout) => {
    const deadline = performance.now() + timeout;
    const runner = dataSource.createQueryRunner(mode);
    const pending = runner.connect() as Promise<Client>;

    const client = await within(pending, timeout, () => {
      pending.then(() => runner.release()).catch(ignore);

      // A read goes to the primary if its replica is unavailable.
      return storeError(mode === 'slave' ? 'unavailable' : 'timeout');
    }).catch(throwUnavailable);

    const connection = new ServerConnection(dataSource, runner, client, driver);

    const setUp = connection.limit(
      driver.setUp(runner, client, writes),
      deadline - performance.now(),
    );

    connection.restore = await releaseOnFailure(connection, setUp);

    return connection;
  };
}
