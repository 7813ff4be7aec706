import { ignore } from '@resourcery/store/internal';

import { plain, type Statement } from '../compile/statement';
import { Allowance } from './allowance';
import type { Channel } from './channel';
import { isCollision, translate, type Subject } from './failures';
import type { Link, Result } from './pool';
import type { Server } from './server';

const COMMIT = plain('commit');
const ROLLBACK = plain('rollback');
const NOTHING: Result = { rows: [], changes: 0 };

/** Ending a transaction has time of its own, so that a slow request is not left undecided. */
const TIME_TO_END = 30_000;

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
