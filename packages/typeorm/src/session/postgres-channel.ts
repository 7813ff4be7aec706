import { StoreError, type SessionOptions } from '@resourcery/store';
import { cancelStatement, ignore, storeError, within } from '@resourcery/store/internal';
import type { DataSource, QueryRunner } from 'typeorm';

import type { Channel, Task } from './channel';
import { sendDirectly, settingsFor, type SettingsClient } from './postgres-settings';

/** The members of pg's client that are used. */
interface Client extends SettingsClient {
  end(): Promise<void>;
}

/** A connection on loan from the DataSource's pool. */
interface Loan {
  readonly runner: QueryRunner;
  readonly client: Client;
  /** Whether a statement ran out of time. The connection is then discarded once that is cancelled. */
  isOverdue?: boolean;
}

/** The pool drops a client that has ended, and the server rolls its transaction back. */
function discard({ runner, client }: Loan): Promise<void> {
  client.end().catch(ignore);

  return runner.release();
}

async function giveBack(loan: Loan, clean: boolean): Promise<void> {
  if (!loan.isOverdue) await (clean ? loan.runner.release() : discard(loan));
}

/** Runs a read, in a transaction of its own if the connection's settings have to be corrected. */
async function readExactly<Result>({ runner, client }: Loan, task: Task<Result>): Promise<Result> {
  const settings = await settingsFor(client, false);
  if (!settings) return task(runner);

  try {
    await sendDirectly(client, `begin; ${settings}`);

    return await task(runner);
  } finally {
    await client.query('commit').catch(ignore);
  }
}

async function startTransaction({ runner, client }: Loan): Promise<void> {
  const settings = await settingsFor(client, true);

  await runner.startTransaction();

  if (settings) await sendDirectly(client, settings);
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
      await this.limited(loan, () => startTransaction(loan), timeout);
    } catch (error) {
      await giveBack(loan, false);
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
      return await this.limited(
        loan,
        () => readExactly(loan, task),
        timeout - (performance.now() - start),
      );
    } finally {
      await giveBack(loan, true);
    }
  }

  async release(clean: boolean): Promise<void> {
    const loan = this.transaction;

    if (loan) await giveBack(loan, clean);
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
      loan.isOverdue = true;
      loan.runner.query = (): Promise<never> => Promise.reject(storeError('timeout'));

      // The request to cancel may arrive late, and must not hit the application's next statement.
      cancelStatement(loan.client)
        .then(() => discard(loan))
        .catch(ignore);

      return storeError('timeout');
    });
  }
}
