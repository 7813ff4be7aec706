import { ModelError } from '@resourcery/core';
import { DIALECTS, Server, Servers, type DialectName } from '@resourcery/sql/internal';
import type { DataSource } from 'typeorm';

import type { Acquire } from './connection';
import { driverErrorIn } from './errors';
import { mysqlDriver } from './mysql';
import { postgresDriver } from './postgres';
import { borrowFrom } from './server-connection';
import { acquireSqlite } from './sqlite';

const DIALECT_NAMES: Readonly<Record<string, DialectName>> = {
  'better-sqlite3': 'sqlite',
  postgres: 'postgres',
  mariadb: 'mysql',
  mysql: 'mysql',
};

/** The kind of database behind a DataSource, or a `ModelError` if the store cannot use it. */
export function checkDataSource({ options, isInitialized }: DataSource): DialectName {
  const name = DIALECT_NAMES[options.type];

  if (!name) {
    throw new ModelError([
      `typeormStore does not support the driver "${options.type}". Use one of ${Object.keys(DIALECT_NAMES).join(', ')}.`,
    ]);
  }

  if (!isInitialized) {
    throw new ModelError([
      'The DataSource is not initialized. Await dataSource.initialize() before createRouter.',
    ]);
  }

  return name;
}

/** The DataSource as the engine's primary and, if it has replicas, as one more server for those. */
export function serversOf(dataSource: DataSource): Servers {
  const name = checkDataSource(dataSource);

  function acquireFrom(mode: 'master' | 'slave'): Acquire {
    if (name === 'sqlite') return acquireSqlite(dataSource);

    return name === 'postgres'
      ? borrowFrom(dataSource, mode, postgresDriver)
      : borrowFrom(dataSource, mode, mysqlDriver(dataSource, mode));
  }

  // A connection comes with its transaction begun, and the application destroys the DataSource.
  const serverOf = (mode: 'master' | 'slave'): Server =>
    new Server(
      { begin: [], acquire: acquireFrom(mode), close: () => Promise.resolve(), driverErrorIn },
      DIALECTS[name],
    );

  const { replication } = dataSource.options as { replication?: object };

  return new Servers(serverOf('master'), replication ? [serverOf('slave')] : []);
}
