import { startTimer, storeError } from '@resourcery/store/internal';
import type Pg from 'pg';

import { plainStatement, type Statement } from '../../compile/statement';
import type { PooledConnection, Result } from '../pool';
import { ignore } from '../timeouts';
import { Batch, type PendingStatement } from './batch';
import { cancelStatement, processIdOf, submitQuery, type PrepareValue } from './pg-internals';
import { applySettings } from './settings';

/** pg never deallocates a prepared statement, so a connection is retired once it has this many. */
const MAX_PREPARED = 1000;

/** The server is about to close the connection, or has become a standby. Severities may be translated, so codes are used. */
const DISCONNECTING = /^(?:08|57P|25P0[34]|25006)/;

/** Prepared statements have been dropped, or a migration has changed the types in them. */
const OUTDATED = /^(?:26000|0A000|42804|42883)$/;

/** A pooler gives its clients a process id of its own, so the server's does not match it. */
const SET_UP_IF_DIRECT = `select case when pg_backend_pid() = $1::int8 then ${applySettings('session')} end`;

/** Outside a transaction, these last until the end of the batch. */
const LOCAL_SETTINGS: PendingStatement = {
  text: `select ${applySettings('transaction')}`,
  values: [],
  name: '',
  isSetUp: true,
  resolve: ignore,
  reject: ignore,
};

/** Adds the likely cause to the server's report of a prepared statement that it does not have. */
function explain(error: unknown): Error {
  if ((error as Pg.DatabaseError).code !== '26000') return error as Error;

  return new Error(
    'PostgreSQL has lost a prepared statement. Behind a pooler such as PgBouncer, set pool.prepare to false.',
    { cause: error },
  );
}

function isFromServer(error: unknown): boolean {
  return (error as Pg.DatabaseError).severity !== undefined;
}

/** Whether a connection is of no more use after this error, so that the pool must not lend it. */
function endsConnection(error: unknown): boolean {
  const { severity, code = '' } = error as Pg.DatabaseError;

  // After an error that is not the server's, it may still be running the statement.
  return (
    !isFromServer(error) || severity === 'FATAL' || DISCONNECTING.test(code) || OUTDATED.test(code)
  );
}

/** Gathers the statements that are started together, and sends them as one batch. */
export class PostgresConnection implements PooledConnection {
  private readonly prepared = new Map<string, boolean>();
  private readonly waiting: PendingStatement[] = [];
  private timeout = Infinity;
  private isBusy = false;
  private isBroken = false;
  private prepares = false;
  /** Whether the settings are on the session. If not, each transaction has to apply them. */
  private hasSettings = false;
  private isInTransaction = false;
  private cancelling: Promise<void> | undefined;

  constructor(
    private readonly client: Pg.PoolClient,
    private readonly prepareValue: PrepareValue,
  ) {
    // The pool listens only while a client is idle, and an unhandled error would end the process.
    client.on('error', () => (this.isBroken = true));
  }

  /** Finds out whether the session is this connection's alone, and keeps state on it only if so. */
  async setUp(prepare: boolean | undefined, timeout: number): Promise<void> {
    if (prepare === false) return;

    const processId = processIdOf(this.client);
    const { rows } = await this.run(plainStatement(SET_UP_IF_DIRECT, [processId]), timeout);

    this.hasSettings = typeof rows[0]?.[0] === 'string';
    this.prepares = prepare ?? this.hasSettings;
  }

  run({ text, values, name }: Statement, timeout: number): Promise<Result> {
    if (this.isBroken) return Promise.reject(storeError('unavailable'));

    return new Promise((resolve, reject) => {
      this.waiting.push({
        text,
        // Converted here, so that a bad value fails only its own statement.
        values: values.map((value) => this.prepareValue(value)),
        name: (this.prepares && name) || '',
        resolve,
        reject: (error) => reject(explain(error)),
      });

      this.timeout = Math.min(this.timeout, timeout);

      if (this.isBusy) return;

      this.isBusy = true;
      process.nextTick(() => this.send());
    });
  }

  release(clean: boolean): void {
    this.isInTransaction = false;

    if (this.cancelling) void this.cancelling.then(() => this.client.release(true));
    else this.client.release(!clean || this.isBroken || this.prepared.size > MAX_PREPARED);
  }

  private send(): void {
    const statements = this.waiting.splice(0);

    if (!this.hasSettings && !this.isInTransaction) {
      this.isInTransaction = statements[0]?.text.startsWith('begin') === true;

      // The isolation level has to be set before the first query.
      statements.splice(this.isInTransaction ? 1 : 0, 0, LOCAL_SETTINGS);
    }

    const batch = new Batch(statements, this.prepared);
    const timer = startTimer(this.timeout, () => batch.handleError(storeError('timeout')));

    this.timeout = Infinity;

    submitQuery(this.client, batch, (error) => {
      clearTimeout(timer);
      this.finish(error);
    });
  }

  private finish(error: unknown): void {
    if (error !== undefined) {
      // Either timer may have fired: the session's, or pg's for the URL's `query_timeout`.
      if (!this.isBroken && !isFromServer(error)) this.cancelling = cancelStatement(this.client);
      if (endsConnection(error)) this.isBroken = true;

      // The waiting statements may belong to a transaction that has now failed, or never began.
      for (const statement of this.waiting.splice(0)) statement.reject(error);

      this.timeout = Infinity;
    }

    this.isBusy = this.waiting.length > 0;
    if (this.isBusy) process.nextTick(() => this.send());
  }
}
