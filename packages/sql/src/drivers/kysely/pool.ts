import { storeError } from '@resourcery/store/internal';
import { CompiledQuery, sql, type Kysely } from 'kysely';

import type { Statement } from '../../compile/statement';
import type { DialectName, TextQuery } from '../../dialects/dialect';
import { applyOverride, type Overrides } from '../overrides';
import {
  acquireWithin,
  bigintAsNumber,
  releaseOnFailure,
  type Pool,
  type PooledConnection,
  type PoolSettings,
  type Result,
} from '../pool';
import { ignore, within } from '../timeouts';
import { cancelTagged, tagStatement } from './cancel';
import { findOverrides } from './settings';

/** A Kysely instance, whatever its tables are and whichever copy of Kysely made it. */
export interface KyselyInstance {
  readonly isTransaction: boolean;
  withoutPlugins(): unknown;
}

/** Each dialect spells a name and a parameter in a way of its own. */
const DIALECT_BY_SYNTAX: Readonly<Record<string, DialectName>> = {
  '"a" ?': 'sqlite',
  '"a" $1': 'postgres',
  '`a` ?': 'mysql',
};

/** Plugins would rename the columns of a result, or parse its values. */
function withoutPlugins(instance: KyselyInstance): Kysely<unknown> {
  if (typeof (instance as Partial<KyselyInstance> | null)?.withoutPlugins !== 'function') {
    throw new TypeError('"db" must be a Kysely instance.');
  }

  if (instance.isTransaction) {
    throw new TypeError('"db" must be a Kysely instance, not one of its transactions.');
  }

  return instance.withoutPlugins() as Kysely<unknown>;
}

/** The kind of database behind a Kysely instance. */
export function kyselyDialect(instance: KyselyInstance): DialectName {
  const name = DIALECT_BY_SYNTAX[sql`${sql.id('a')} ${1}`.compile(withoutPlugins(instance)).sql];
  if (!name) throw new TypeError('"db" must be on SQLite, PostgreSQL, MySQL or MariaDB.');

  return name;
}

async function execute(
  connection: Kysely<unknown>,
  text: string,
  values: readonly unknown[] = [],
): Promise<Result> {
  const query = CompiledQuery.raw(text, [...values]);
  const { rows, numAffectedRows } = await connection.executeQuery<object>(query);

  return { rows: rows.map(Object.values), changes: Number(numAffectedRows ?? 0) };
}

function textQueryOn(connection: Kysely<unknown>): TextQuery {
  return async (text, values) => (await execute(connection, text, values)).rows as string[][];
}

/** One of the application's connections. It cannot be closed, so it is given back as it was. */
class BorrowedConnection implements PooledConnection {
  /** The statements that undo the store's settings. */
  restore: readonly string[] = [];

  /** Resolves once a statement that ran out of time has ended. */
  private timedOut: Promise<void> | undefined;

  constructor(
    private readonly db: Kysely<unknown>,
    private readonly dialect: DialectName,
    readonly connection: Kysely<unknown>,
    private readonly giveBack: () => void,
  ) {}

  run({ text, values }: Statement, timeout: number): Promise<Result> {
    if (this.timedOut) return Promise.reject(storeError('timeout'));

    const canCancel = this.dialect !== 'sqlite' && /^(?:select|insert|update|delete) /.test(text);
    const tagged = canCancel ? tagStatement(text) : undefined;
    const sent = this.dialect === 'mysql' ? values.map(bigintAsNumber) : values;
    const work = execute(this.connection, tagged?.text ?? text, sent);

    return within(work, timeout, () => {
      this.timedOut = this.cancel(work, tagged?.tag);

      return storeError('timeout');
    });
  }

  release(clean: boolean): void {
    // Creating tables on MySQL switches the checks off for a moment.
    const undo = ['rollback', ...(this.dialect === 'mysql' ? ['set foreign_key_checks = 1'] : [])];
    const statements = clean ? this.restore : [...undo, ...this.restore];

    if (statements.length === 0 && !this.timedOut) return this.giveBack();

    void (async (): Promise<void> => {
      await this.timedOut;

      for (const text of statements) await execute(this.connection, text).catch(ignore);

      this.giveBack();
    })();
  }

  private async cancel(work: Promise<unknown>, tag: string | undefined): Promise<void> {
    let isRunning = true;
    let cancelling: Promise<void> | undefined;

    // This may have to wait for a connection, even for this one.
    if (tag) {
      this.db
        .connection()
        .execute(async (other) => {
          if (isRunning) await (cancelling = cancelTagged(this.dialect, textQueryOn(other), tag));
        })
        .catch(ignore);
    }

    await work.catch(ignore);
    isRunning = false;

    // A cancel that is under way must not hit the application's next statement.
    await cancelling?.catch(ignore);
  }
}

/** Borrows connections from the application's own Kysely instance. */
export function kyselyPool(instance: KyselyInstance, { wait }: PoolSettings): Pool {
  const db = withoutPlugins(instance);
  const dialect = kyselyDialect(instance);

  let overrides: Overrides | undefined;

  async function setUp(pooled: BorrowedConnection, writes: boolean): Promise<PooledConnection> {
    const query = textQueryOn(pooled.connection);

    overrides ??= await findOverrides(dialect, query);
    pooled.restore = await applyOverride(overrides, query, writes);

    return pooled;
  }

  const borrow = (writes: boolean): Promise<PooledConnection> =>
    new Promise((resolve, reject) => {
      const hold = (connection: Kysely<unknown>): Promise<void> =>
        new Promise((giveBack) => {
          const pooled = new BorrowedConnection(db, dialect, connection, giveBack);

          resolve(releaseOnFailure(pooled, setUp(pooled, writes)));
        });

      db.connection().execute(hold).catch(reject);
    });

  return {
    get begin(): readonly string[] | undefined {
      return overrides?.begin;
    },
    acquire: (writes, timeout) => acquireWithin(borrow(writes), Math.min(wait, timeout)),
    close: () => Promise.resolve(),
  };
}
