import { StoreError } from '@resourcery/store';
import { ignore, storeError } from '@resourcery/store/internal';

import { plain, type Statement } from '../compile/statement';
import { isCollision, translate, type Subject } from './failures';
import type { Link, Result } from './pool';
import type { Server } from './server';

const COMMIT = plain('commit');
const ROLLBACK = plain('rollback');
const NOTHING: Result = { rows: [], changes: 0 };

/** Ending a transaction has time of its own, so that a slow request is not left undecided. */
const TIME_TO_END = 30_000;

/** Carries one session's statements to the database. */
export interface Channel {
  /** Whether statements that are started together share a round trip. */
  readonly pipelines: boolean;
  run(statement: Statement, subject?: Subject): Promise<Result>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

/** The time that a session has left. It runs only while some statement is under way. */
class Allowance {
  private running = 0;
  private since = 0;

  constructor(private remaining: number) {}

  start(): void {
    if (this.running++ === 0) this.since = performance.now();
  }

  stop(): void {
    if (--this.running === 0) this.remaining -= performance.now() - this.since;
  }

  left(): number {
    const left = this.remaining - (performance.now() - this.since);
    if (left <= 0) throw storeError('timeout');

    return left;
  }
}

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

/** Sends statements in order in a transaction, which begins with the first of them. */
export class Transaction implements Channel {
  private readonly time: Allowance;
  private link: Link | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private opening: Promise<Link> | undefined;
  private isEnding = false;
  private isOver = false;
  /** A database may have undone the transaction on any error, so nothing more is sent after one. */
  private failure: { readonly statement: Statement; readonly error: unknown } | undefined;

  constructor(
    private readonly server: Server,
    timeout: number,
  ) {
    this.time = new Allowance(timeout);
  }

  get pipelines(): boolean {
    return this.server.pipelines;
  }

  run(statement: Statement, subject?: Subject): Promise<Result> {
    if (!this.pipelines || this.isEnding) return this.inTurn(() => this.send(statement, subject));

    const result = this.send(statement, subject);
    const earlier = this.queue;
    const afterEarlier = (): Promise<unknown> => earlier;

    this.queue = result.then(afterEarlier, afterEarlier);

    return result;
  }

  commit(): Promise<void> {
    this.isEnding = true;

    return this.inTurn(async () => {
      try {
        if (this.failure) throw this.failure.error;

        await this.link?.run(COMMIT, TIME_TO_END);
      } catch (cause) {
        await this.undo();
        throw translate(this.server.dialect, cause, COMMIT);
      }

      this.end(true);
    });
  }

  rollback(): Promise<void> {
    this.isEnding = true;

    return this.inTurn(() => this.undo());
  }

  private inTurn<Value>(step: () => Promise<Value>): Promise<Value> {
    const result = this.queue.then(step);

    this.queue = result.catch(ignore);

    return result;
  }

  private async send(statement: Statement, subject: Subject | undefined): Promise<Result> {
    const { server, time } = this;

    if (this.failure) throw this.failure.error;
    if (this.isOver) throw new Error('The transaction has ended.');

    time.start();

    try {
      const link = this.link ?? (await (this.opening ??= this.open()));

      return await link.run(statement, time.left());
    } catch (cause) {
      const error = translate(server.dialect, cause, statement, subject);

      if (server.dialect.survivesDuplicates && isCollision(error, subject)) return NOTHING;

      // Statements that travel together fail together, for the reason of the first.
      throw (this.failure ??= { statement, error }).error;
    } finally {
      time.stop();
    }
  }

  private async open(): Promise<Link> {
    const { server, time } = this;
    const link = (this.link = await server.acquire(true, time.left()));

    for (const text of server.begin) {
      const begun = link.run(plain(text), time.left());

      // Then it travels with the first statement, which fails if it does.
      if (server.pipelines) begun.catch(ignore);
      else await begun;
    }

    return link;
  }

  private async undo(): Promise<void> {
    // Definitions have no name. One that fails may leave a setting changed.
    let isClean = !this.failure || this.failure.statement.name !== undefined;

    await this.link?.run(ROLLBACK, TIME_TO_END).catch(() => (isClean = false));

    this.end(isClean);
  }

  private end(isClean: boolean): void {
    if (this.link) this.server.release(this.link, isClean);

    this.link = undefined;
    this.isOver = true;
  }
}
