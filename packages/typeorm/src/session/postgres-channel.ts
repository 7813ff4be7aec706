import { StoreError, type SessionOptions } from '@resourcery/store';
import { cancelStatement, ignore, storeError, within } from '@resourcery/store/internal';
import type { DataSource, QueryRunner } from 'typeorm';

import type { Channel, Task } from './channel';

/** The member of pg's client that is used. */
interface Client {
  end(): Promise<void>;
}

/** A connection on loan from the DataSource's pool. */
interface Loan {
  readonly runner: QueryRunner;
  readonly client: Client;
}

/** The pool drops a client that has ended, and the server rolls its transaction back. */
function discard({ runner, client }: Loan): Promise<void> {
  client.end().catch(ignore);

  return runner.release();
}

/** A session that only reads holds no connection between tasks, so it cannot starve its own write. */
export class PostgresChannel implements Channel {
  private transaction: Loan | undefined;

  constructor(
    private readonly dataSource: DataSource,
    private readonly options: SessionOptions,
  ) {}

  async begin(timeout: number): Promise<QueryRunner> {
    const loan = await this.borrow(timeout);

    try {
      await this.limited(loan, (runner) => runner.startTransaction(), timeout);
    } catch (error) {
      await discard(loan);
      throw error;
    }

    this.transaction = loan;

    return loan.runner;
  }

  async run<Result>(task: Task<Result>, timeout: number): Promise<Result> {
    if (this.transaction) return this.limited(this.transaction, task, timeout);

    const start = performance.now();
    const loan = await this.borrow(timeout);

    try {
      return await this.limited(loan, task, timeout - (performance.now() - start));
    } finally {
      await loan.runner.release();
    }
  }

  async release(clean: boolean): Promise<void> {
    const loan = this.transaction;

    if (loan) await (clean ? loan.runner.release() : discard(loan));
  }

  private async borrow(timeout: number): Promise<Loan> {
    const { writes, primary } = this.options;
    const runner = this.dataSource.createQueryRunner(writes || primary ? 'master' : 'slave');
    const coming = runner.connect() as Promise<Client>;

    try {
      const client = await within(coming, timeout, () => {
        coming.then(() => runner.release()).catch(ignore);

        return storeError('timeout');
      });

      return { runner, client };
    } catch (cause) {
      throw cause instanceof StoreError ? cause : storeError('unavailable', cause);
    }
  }

  private limited<Result>(loan: Loan, task: Task<Result>, timeout: number): Promise<Result> {
    return within(task(loan.runner), timeout, () => {
      cancelStatement(loan.client);

      // The request to cancel may arrive late, and must not hit the application's next statement.
      discard(loan).catch(ignore);

      return storeError('timeout');
    });
  }
}
