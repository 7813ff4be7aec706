import type { RelationshipSchema, Schema } from '@resourcery/core';
import type {
  Filter,
  Query,
  RelatedQuery,
  RelatedRow,
  Row,
  Session,
  SessionOptions,
  Write,
} from '@resourcery/store';
import { ignore, oneOf, storeError, totalOrder } from '@resourcery/store/internal';
import type { QueryRunner } from 'typeorm';

import { compileCount, compileFind, compileRelated } from '../compile/reads';
import type { Statement } from '../compile/scope';
import { compilePairs, compileSeal } from '../compile/writes';
import { EntityWriter } from '../entities/entity-writer';
import type { EntityMap } from '../mapping/entity-map';
import type { Mapping } from '../mapping/mapping';
import type { Channel } from './channel';
import { Executor } from './executor';
import { driverErrorIn, skippedByPolicy, translate } from './failures';

type Pairs = [RelationshipSchema, id: string, target: Schema, targetIds: readonly string[]];

/** One request's dealings with a DataSource. Calls that overlap are run one after another. */
export class TypeormSession implements Session {
  statements = 0;

  private readonly channel: Channel;
  private transaction: QueryRunner | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private timeLeft: number;
  /** A database may have undone the transaction on any error, so nothing more is sent after one. */
  private failure: { readonly error: unknown } | undefined;
  private isOver = false;

  private constructor(
    private readonly mapping: Mapping,
    options: SessionOptions,
  ) {
    this.channel = mapping.dialect.channel(mapping.dataSource, options);
    this.timeLeft = options.timeout;
  }

  static begin(mapping: Mapping, options: SessionOptions): Session | Promise<Session> {
    const session = new TypeormSession(mapping, options);
    if (!options.writes) return session;

    return session.inTurn(async () => {
      session.transaction = await session.channel.begin(session.timeLeft);

      return session;
    });
  }

  find(query: Query): Promise<Row[]> {
    return this.run((executor) => executor.rows(compileFind(this.mapping, query)));
  }

  count(schema: Schema, filter: Filter): Promise<number> {
    return this.run(async (executor) => {
      const [raw] = await executor.send(compileCount(this.mapping, schema, filter));

      return Number(raw?.total);
    });
  }

  get(schema: Schema, ids: readonly string[], lock: boolean): Promise<Row[]> {
    // Locks that are taken in one order cannot wait for each other.
    const sort = lock ? totalOrder(schema) : [];

    return this.find({ schema, filter: oneOf(schema.id, ids), sort, lock });
  }

  findRelated(query: RelatedQuery): Promise<RelatedRow[]> {
    return this.run(async (executor) => {
      const read = compileRelated(this.mapping, query);
      const raws = await executor.send(read);
      const rows = await executor.load(read, raws);

      return rows.map((row, index) => ({ parentId: raws[index]?.parent as string, row }));
    });
  }

  insert(id: string | undefined, write: Write): Promise<Row> {
    return this.write(write.schema, (writer) => writer.insert(id, write));
  }

  update(id: string, write: Write): Promise<Row> {
    return this.write(write.schema, (writer) => writer.update(id, write));
  }

  async seal(schema: Schema, id: string): Promise<void> {
    const statement = compileSeal(this.mapping, this.mapping.of(schema), id);

    if (statement) await this.run((executor) => executor.send(statement));
  }

  delete(schema: Schema, id: string, instance?: object): Promise<void> {
    return this.run((executor) =>
      new EntityWriter(executor, this.mapping.of(schema)).delete(id, instance),
    );
  }

  link(...pairs: Pairs): Promise<void> {
    return this.changePairs('link', pairs);
  }

  unlink(...pairs: Pairs): Promise<void> {
    return this.changePairs('unlink', pairs);
  }

  async commit(): Promise<void> {
    const runner = await this.end();
    if (!runner) return;

    if (this.failure) {
      await this.undo(runner);
      throw this.failure.error;
    }

    try {
      // A subscriber may have caught the error of a statement of its own, and PostgreSQL answers
      // the commit of a transaction that has failed with a silent rollback.
      if (this.mapping.dataSource.subscribers.length > 0) await runner.query('select 1');

      await runner.commitTransaction();
    } catch (error) {
      if (runner.isTransactionActive) {
        await this.undo(runner);
        throw translate(this.mapping.dialect, error);
      }

      // The data is committed, so the request has not failed.
      this.mapping.dataSource.logger.log('warn', `afterTransactionCommit failed: ${String(error)}`);
    }

    await this.channel.release(!runner.isTransactionActive);
  }

  async rollback(): Promise<void> {
    const runner = await this.end();

    if (runner) await this.undo(runner);
  }

  /** Waits for the calls that are under way, and gives the transaction to whoever asks first. */
  private async end(): Promise<QueryRunner | undefined> {
    this.isOver = true;

    await this.queue;

    const runner = this.transaction;
    this.transaction = undefined;

    return runner;
  }

  private async undo(runner: QueryRunner): Promise<void> {
    await runner.rollbackTransaction().catch(ignore);
    await this.channel.release(!runner.isTransactionActive);
  }

  private async changePairs(
    action: 'link' | 'unlink',
    [relationship, id, target, targetIds]: Pairs,
  ): Promise<void> {
    const compile = (verb: typeof action | 'find'): Statement =>
      compilePairs(this.mapping, verb, [relationship, id], [target, targetIds]);

    await this.run(async (executor) => {
      const isShort = (await executor.change(compile(action))) < targetIds.length;

      if (action === 'unlink' && isShort && this.mapping.dialect.hasRowSecurity) {
        if ((await executor.send(compile('find'))).length > 0) throw skippedByPolicy();
      }
    });
  }

  private write(schema: Schema, task: (writer: EntityWriter) => Promise<Row>): Promise<Row> {
    const map = this.mapping.of(schema);

    return this.run((executor) => task(new EntityWriter(executor, map)), map);
  }

  private run<Result>(
    task: (executor: Executor) => Promise<Result>,
    written?: EntityMap,
  ): Promise<Result> {
    if (this.isOver) return Promise.reject(new Error('The session has ended.'));

    const count = (): number => this.statements++;

    return this.inTurn(
      () =>
        this.channel.run(
          (runner) => task(new Executor(this.mapping, runner, count)),
          this.timeLeft,
        ),
      written,
    );
  }

  /** Runs work once all earlier work is done, and takes its time from what the session has left. */
  private inTurn<Result>(work: () => Promise<Result>, written?: EntityMap): Promise<Result> {
    const result = this.queue.then(async () => {
      if (this.failure) throw this.failure.error;
      if (this.timeLeft <= 0) throw storeError('timeout');

      const start = performance.now();

      try {
        return await work();
      } catch (cause) {
        const error = translate(this.mapping.dialect, cause, written);

        if (this.transaction && driverErrorIn(cause)) this.failure = { error };

        throw error;
      } finally {
        this.timeLeft -= performance.now() - start;
      }
    });

    this.queue = result.catch(ignore);

    return result;
  }
}
