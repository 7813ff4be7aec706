import type { Schema } from '@resourcery/core';
import type { Connection, Store } from '@resourcery/store';

import { Compiler } from './compile/compiler';
import { pluginWarnings } from './dialects/kysely/plugins';
import type { SqlStoreOptions } from './options';
import { checkTargets, explainAtStartUp, openServers, settleDialect } from './session/connect';
import type { Servers } from './session/servers';
import { SqlSession } from './session/sql-session';
import { Blueprint } from './tables/blueprint';
import { prepareTables } from './tables/prepare-tables';

async function connect(
  options: SqlStoreOptions,
  servers: Servers,
  schemas: readonly Schema[],
): Promise<Connection> {
  const { db, replicas = [], mappings = [], operators = {}, createTables = false } = options;

  const dialect = await settleDialect(servers, options);

  const { blueprint, warnings } = await prepareTables(
    (existing) => new Blueprint(schemas, mappings, dialect, existing),
    servers,
    createTables,
  );

  const compiler = new Compiler(blueprint, operators);

  // SQLite has no regular expressions, and Kysely offers no way to add a function to it.
  const isBorrowed = db !== undefined || replicas.some((replica) => typeof replica !== 'string');
  const lacksMatch = isBorrowed && checkTargets(options) === 'sqlite';

  return {
    layout: blueprint.layout,
    operators: new Set(Object.keys(operators)),
    sortKeyType: (schema, name) => blueprint.names.sortKey(schema, name)?.type,
    unsupported: lacksMatch ? ['match'] : [],
    warnings: [...pluginWarnings(db), ...warnings],
    begin: (session) => new SqlSession(compiler, servers.channel(session), session.writes),
    close: () => servers.close(),
  };
}

/** A store on SQLite, PostgreSQL, MySQL or MariaDB. */
export function sqlStore(options: SqlStoreOptions): Store {
  checkTargets(options);

  return {
    async open(schemas): Promise<Connection> {
      const servers = openServers(options);

      try {
        return await connect(options, servers, schemas);
      } catch (error) {
        await servers.close();
        throw explainAtStartUp(error);
      }
    },
  };
}
