import type { Schema } from '@resourcery/core';
import type { Connection, Store } from '@resourcery/store';

import { Compiler } from './compile/compiler';
import { checkTargets, detectDialect, explainAtStartUp, openServers } from './connect';
import { pluginWarnings } from './drivers/kysely/plugins';
import { extensionsOf } from './mapping/names';
import { prepareTables } from './mapping/prepare-tables';
import { TablePlan } from './mapping/table-plan';
import type { SqlStoreOptions } from './options';
import type { Servers } from './session/servers';
import { SqlSession } from './session/sql-session';

async function connect(
  options: SqlStoreOptions,
  servers: Servers,
  schemas: readonly Schema[],
): Promise<Connection> {
  const { db, replicas = [], mappings = [], createTables = false } = options;

  const dialect = await detectDialect(servers, options);

  const { catalog, warnings } = await prepareTables(
    (existing) => new TablePlan(schemas, mappings, dialect, existing),
    servers,
    createTables,
  );

  const compiler = new Compiler(catalog, dialect, extensionsOf(schemas, options));

  // SQLite has no regular expressions, and Kysely offers no way to add a function to it.
  const isBorrowed = db !== undefined || replicas.some((replica) => typeof replica !== 'string');
  const lacksMatch = isBorrowed && dialect.name === 'sqlite';

  return {
    ...compiler.capabilities,
    unsupported: lacksMatch ? ['match'] : [],
    warnings: [...pluginWarnings(db), ...warnings],
    begin: (session) => new SqlSession(compiler, servers.executor(session), session.writes),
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
