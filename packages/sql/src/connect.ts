import { ForbiddenError } from '@resourcery/core';
import { StoreError } from '@resourcery/store';

import type { Dialect, DialectName } from './dialects/dialect';
import { DIALECTS } from './dialects/dialects';
import { identifyMysql } from './dialects/mysql/introspect';
import { followPlugins } from './drivers/kysely/plugins';
import { kyselyDialect, kyselyPool, type KyselyInstance } from './drivers/kysely/pool';
import { mysqlPool } from './drivers/mysql/pool';
import type { Pool, PoolSettings } from './drivers/pool';
import { postgresPool } from './drivers/postgres/pool';
import { sqlitePool } from './drivers/sqlite/pool';
import type { PoolOptions, SqlStoreOptions } from './options';
import { textQueryOf } from './session/executor';
import { Server } from './session/server';
import { Servers, START_UP } from './session/servers';

type Target = string | KyselyInstance;

function dialectOf(target: Target): DialectName {
  if (typeof target !== 'string') return kyselyDialect(target);

  if (/^sqlite:(?!(?:\/\/)?$)/.test(target)) return 'sqlite';
  if (/^postgres(?:ql)?:\/\//.test(target)) return 'postgres';
  if (/^(?:mysql|mariadb):\/\//.test(target)) return 'mysql';

  // The URL is not repeated, since it may hold a password.
  throw new TypeError(
    'A database URL must be sqlite:path or sqlite::memory:, or start with postgres://, mysql:// or mariadb://.',
  );
}

function settingsOf({ size = 10, wait = 5000, prepare }: PoolOptions = {}): PoolSettings {
  for (const [name, value] of Object.entries({ size, wait })) {
    if (!Number.isInteger(value) || value < 1 || value >= 2 ** 31) {
      throw new TypeError(`pool.${name} must be a positive integer below 2^31.`);
    }
  }

  return { size, wait, prepare };
}

/** Checks the options that say where the database is, and gives its kind. */
export function checkTargets({ url, db, replicas = [], pool }: SqlStoreOptions): DialectName {
  if ((url === undefined) === (db === undefined)) {
    throw new TypeError('sqlStore needs either "url" or "db", and not both.');
  }

  const name = dialectOf((url ?? db) as Target);

  if (replicas.some((replica) => dialectOf(replica) !== name)) {
    throw new TypeError('Every replica must be the same kind of database as the primary.');
  }

  settingsOf(pool);

  return name;
}

/** Opens the pools, which connect when they are first used. */
export function openServers(options: SqlStoreOptions): Servers {
  const name = checkTargets(options);
  const settings = settingsOf(options.pool);

  function poolOf(target: Target, creates: boolean): Pool {
    if (typeof target !== 'string') return kyselyPool(target, settings);
    if (name === 'sqlite') return sqlitePool(target, settings, creates);

    return name === 'postgres' ? postgresPool(target, settings) : mysqlPool(target, settings);
  }

  const serverOf = (target: Target, creates = false): Server =>
    new Server(poolOf(target, creates), DIALECTS[name]);

  return new Servers(
    serverOf((options.url ?? options.db) as Target, options.createTables),
    options.replicas?.map((replica) => serverOf(replica)) ?? [],
  );
}

/** Asks a server that speaks MySQL's protocol which of the two it is, and follows Kysely's plugins. */
export async function detectDialect(
  servers: Servers,
  { url, db, replicas = [] }: SqlStoreOptions,
): Promise<Dialect> {
  const { primary } = servers;
  const query = textQueryOf(servers.executor({ ...START_UP, timeout: 30_000 }));

  if (primary.dialect === DIALECTS.mysql) primary.dialect = DIALECTS[await identifyMysql(query)];

  return followPlugins(primary.dialect, [(url ?? db) as Target, ...replicas], query);
}

/** A failure at start-up is read by the programmer, so it gets the driver's own message. */
export function explainAtStartUp(error: unknown): unknown {
  if (error instanceof ForbiddenError) return error.cause;
  if (!(error instanceof StoreError) || !error.cause) return error;

  const { message, code } = error.cause as NodeJS.ErrnoException;

  return new StoreError(error.failure, `The database could not be opened: ${message || code}`, {
    cause: error.cause,
  });
}
