import {
  applyOverride,
  ignore,
  killIfPresent,
  mysqlOverrides,
  OWN_THREAD,
  type Overrides,
  type TextQuery,
} from '@resourcery/sql/internal';
import type { DataSource, QueryRunner } from 'typeorm';

import type { Restore, ServerDriver } from './server-connection';

/** The members of mysql2's connection that are used. */
interface Client {
  destroy(): void;
}

/** Describes each connection's thread on the server, so that its statement can be stopped. */
const threads = new WeakMap<Client, string | undefined>();

function textQueryOn(runner: QueryRunner): TextQuery {
  return async (text) =>
    ((await runner.query(text, [], true)).records as object[]).map(Object.values);
}

/**
 * Runs an insert whose id is 0, which MySQL would replace with the next number. The mode cannot
 * stay on, since the `default` in TypeORM's own inserts would then store 0 too.
 */
export async function keepingZeroId<Value>(
  runner: QueryRunner,
  insert: () => Promise<Value>,
): Promise<Value> {
  await runner.query(
    "set @resourcery_mode = @@sql_mode, sql_mode = concat(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO')",
  );

  try {
    return await insert();
  } finally {
    await runner.query('set sql_mode = @resourcery_mode');
  }
}

export function mysqlDriver(
  dataSource: DataSource,
  mode: 'master' | 'slave',
): ServerDriver<Client> {
  let overrides: Overrides | undefined;

  return {
    async setUp(runner, client, writes): Promise<Restore | undefined> {
      const query = textQueryOn(runner);

      // Some proxies have no process list. Their statements cannot be stopped safely.
      if (!threads.has(client)) {
        threads.set(client, (await query(OWN_THREAD).catch(ignore))?.[0]?.[0]);
      }

      overrides ??= await mysqlOverrides(query, true);

      const restore = await applyOverride(overrides, query, writes);

      // Under MySQL's default level, a read after a lock would still see an older snapshot.
      if (writes) await runner.startTransaction('READ COMMITTED');

      return () => Promise.all(restore.map((text) => query(text)));
    },

    close: (client) => client.destroy(),

    async cancel(client, discard): Promise<void> {
      const thread = threads.get(client);
      if (!thread) return;

      // Closing a connection does not stop its statement, but makes room for one that can.
      discard();

      const runner = dataSource.createQueryRunner(mode);

      await killIfPresent(textQueryOn(runner), thread).finally(() => runner.release());
    },
  };
}
