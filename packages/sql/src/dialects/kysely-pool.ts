import { ignore, storeError, within } from '@resourcery/store/internal';
import { CompiledQuery, sql, type Kysely, type QueryResult } from 'kysely';

import type { KyselyInstance } from '../options';
import { linkWithin, type Link, type Pool, type PoolSettings, type Result } from '../session/pool';
import type { DialectName } from './dialects';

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

function linkTo(
  connection: Kysely<unknown>,
  tidying: readonly string[],
  giveBack: () => void,
): Link {
  /** A statement that ran out of time. Kysely cannot cancel it. */
  let straggler: Promise<unknown> | undefined;

  const execute = (text: string, values: readonly unknown[] = []): Promise<QueryResult<object>> =>
    connection.executeQuery<object>(CompiledQuery.raw(text, [...values]));

  return {
    async run({ text, values }, timeout): Promise<Result> {
      if (straggler) throw storeError('timeout');

      const work = execute(text, values);

      const { rows, numAffectedRows } = await within(work, timeout, () => {
        straggler = work.catch(ignore);

        return storeError('timeout');
      });

      return { rows: rows.map(Object.values), changes: Number(numAffectedRows ?? 0) };
    },

    release(clean): void {
      if (clean && !straggler) return giveBack();

      // The connection is the application's and cannot be closed, so it is tidied instead.
      void (async (): Promise<void> => {
        await straggler;

        for (const text of clean ? [] : tidying) await execute(text).catch(ignore);

        giveBack();
      })();
    },
  };
}

/** Borrows connections from the application's own Kysely instance. */
export function kyselyPool(instance: KyselyInstance, { wait }: PoolSettings): Pool {
  const db = bare(instance);

  // Creating tables on MySQL switches the checks off for a moment.
  const isMysql = kyselyDialect(instance) === 'mysql';
  const tidying = ['rollback', ...(isMysql ? ['set foreign_key_checks = 1'] : [])];

  const borrow = (): Promise<Link> =>
    new Promise((resolve, reject) => {
      db.connection()
        .execute(
          (connection) =>
            new Promise<void>((giveBack) => resolve(linkTo(connection, tidying, giveBack))),
        )
        .catch(reject);
    });

  return {
    acquire: (_writes, timeout) => linkWithin(borrow(), Math.min(wait, timeout)),
    close: () => Promise.resolve(),
  };
}
