import { StoreError } from '@resourcery/store';

import type { Statement } from '../compile/statement';
import { Allowance } from './allowance';
import type { Channel } from './channel';
import { translate } from './failures';
import type { Link, Result } from './pool';
import type { Server } from './server';

/** A connection that is borrowed for as long as some statement uses it. */
interface Loan {
  readonly server: Server;
  users: number;
  coming: Promise<Link> | undefined;
  link: Link | undefined;
}

/** Sends statements with no transaction, and holds no connection between them. */
export class Reads implements Channel {
  readonly pipelines = false;

  private readonly time: Allowance;
  private loan: Loan | undefined;

  constructor(
    private readonly primary: Server,
    private server: Server,
    timeout: number,
  ) {
    this.time = new Allowance(timeout);
  }

  async run(statement: Statement): Promise<Result> {
    const { server, primary, time } = this;
    const loan = this.loanFrom(server);

    time.start();

    try {
      // A replica leaves half of the time for the primary, in case it cannot be reached.
      const wait = server === primary ? time.left() : time.left() / 2;

      loan.link = await (loan.coming ??= server.acquire(false, wait));

      return await loan.link.run(statement, time.left());
    } catch (cause) {
      const error = translate(server.dialect, cause, statement);
      const failure = error instanceof StoreError ? error.failure : undefined;

      // A standby answers "retry" when replay has cancelled the statement.
      if (server === primary || (failure !== 'unavailable' && failure !== 'retry')) throw error;
      if (failure === 'unavailable') server.rest();
    } finally {
      time.stop();
      if (--loan.users === 0 && loan.link) server.release(loan.link, true);
    }

    this.server = primary;

    return this.run(statement);
  }

  commit(): Promise<void> {
    return Promise.resolve();
  }

  rollback(): Promise<void> {
    return Promise.resolve();
  }

  /** Statements that are started together share a connection, if it can send them together. */
  private loanFrom(server: Server): Loan {
    const { loan } = this;

    if (loan?.server === server && server.pipelines && loan.users > 0 && !loan.link) {
      loan.users++;

      return loan;
    }

    return (this.loan = { server, users: 1, coming: undefined, link: undefined });
  }
}
