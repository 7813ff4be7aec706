import { ignore, storeError, within } from '@resourcery/store/internal';
import { CompiledQuery, sql, type Kysely } from 'kysely';

import type { Statement } from '../../compile/statement';
import type { KyselyInstance } from '../../options';
import {
  linkWithin,
  type Link,
  type Pool,
  type PoolSettings,
  type Result,
} from '../../session/pool';
import type { Ask } from '../dialect';
import type { DialectName } from '../dialects';
import { cancelTagged, tagStatement } from './cancel';
import { findOverrides, type Overrides } from './settings';

/** Each dialect spells a name and a parameter in a way of its own. */
const SPELLINGS: Readonly<Record<string, DialectName>> = {
  '"a" ?': 'sqlite',
  '"a" $1': 'postgres',
  '`a` ?': 'mysql',
};

/** Plugins would rename the columns of a result, or parse its values. */
function bare(instance: KyselyInstance): Kysely<unknown> {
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
  const name = SPELLINGS[sql`${sql.id('a')} ${1}`.compile(bare(instance)).sql];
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

/** Older versions of mysql2 put a bigint in quotes, which `limit` does not take. */
function asNumber(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function askOn(connection: Kysely<unknown>): Ask {
  return async (text, values) => (await execute(connection, text, values)).rows as string[][];
}

/** One of the application's connections. It cannot be closed, so it is given back as it was. */
class BorrowedConnection implements Link {
  /** The statements that undo the store's settings. */
  restore: readonly string[] = [];

  /** Resolves once a statement that ran out of time has ended. */
  private overdue: Promise<void> | undefined;

  constructor(
    private readonly db: Kysely<unknown>,
    private readonly dialect: DialectName,
    private readonly connection: Kysely<unknown>,
    private readonly giveBack: () => void,
  ) {}

  run({ text, values }: Statement, timeout: number): Promise<Result> {
    if (this.overdue) return Promise.reject(storeError('timeout'));

    const canCancel = this.dialect !== 'sqlite' && /^(?:select|insert|update|delete) /.test(text);
    const tagged = canCancel ? tagStatement(text) : undefined;
    const sent = this.dialect === 'mysql' ? values.map(asNumber) : values;
    const work = execute(this.connection, tagged?.text ?? text, sent);

    return within(work, timeout, () => {
      this.overdue = this.cancel(work, tagged?.tag);

      return storeError('timeout');
    });
  }

  release(clean: boolean): void {
    // Creating tables on MySQL switches the checks off for a moment.
    const undo = ['rollback', ...(this.dialect === 'mysql' ? ['set foreign_key_checks = 1'] : [])];
    const statements = clean ? this.restore : [...undo, ...this.restore];

    if (statements.length === 0 && !this.overdue) return this.giveBack();

    void (async (): Promise<void> => {
      await this.overdue;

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
          if (isRunning) await (cancelling = cancelTagged(this.dialect, askOn(other), tag));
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
  const db = bare(instance);
  const dialect = kyselyDialect(instance);

  let overrides: Overrides | undefined;

  async function setUp(
    connection: Kysely<unknown>,
    writes: boolean,
    giveBack: () => void,
  ): Promise<Link> {
    const link = new BorrowedConnection(db, dialect, connection, giveBack);

    try {
      overrides ??= await findOverrides(dialect, askOn(connection));

      const override = writes ? overrides.write : overrides.read;

      for (const text of override?.apply ?? []) await execute(connection, text);

      link.restore = override?.restore ?? [];
    } catch (error) {
      link.release(false);
      throw error;
    }

    return link;
  }

  const borrow = (writes: boolean): Promise<Link> =>
    new Promise((resolve, reject) => {
      db.connection()
        .execute(
          (connection) =>
            new Promise<void>((giveBack) => resolve(setUp(connection, writes, giveBack))),
        )
        .catch(reject);
    });

  return {
    get begin(): readonly string[] | undefined {
      return overrides?.begin;
    },
    acquire: (writes, timeout) => linkWithin(borrow(writes), Math.min(wait, timeout)),
    close: () => Promise.resolve(),
  };
}
