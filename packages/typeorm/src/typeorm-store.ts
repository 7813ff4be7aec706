import { createRequire } from 'node:module';

import { ModelError, type Schema } from '@resourcery/core';
import type { Connection, Store } from '@resourcery/store';
import { checkPeerVersion } from '@resourcery/store/internal';
import type { DataSource } from 'typeorm';

import { completeDeclarations } from './declare/complete-declarations';
import type { Dialect } from './dialects/dialect';
import { postgres } from './dialects/postgres';
import { sqlite } from './dialects/sqlite';
import { Mapping } from './mapping/mapping';
import { TypeormSession } from './session/typeorm-session';

const DIALECTS: Readonly<Record<string, Dialect>> = { 'better-sqlite3': sqlite, postgres };

function dialectOf({ options, isInitialized }: DataSource): Dialect {
  const dialect = DIALECTS[options.type];

  if (!dialect) {
    throw new ModelError([
      `typeormStore does not support the driver "${options.type}". Use postgres or better-sqlite3, or for MySQL and MariaDB, sqlStore.`,
    ]);
  }

  if (!isInitialized) {
    throw new ModelError([
      'The DataSource is not initialized. Await dataSource.initialize() before createRouter.',
    ]);
  }

  return dialect;
}

/** TypeORM 0.3 calls an entity's DataSource `connection`. This adds the name that 1.0 gave it. */
function aliasDataSource(dataSource: DataSource): void {
  for (const entity of dataSource.entityMetadatas) {
    if (!Reflect.has(entity, 'dataSource')) {
      Object.defineProperty(entity, 'dataSource', { value: dataSource });
    }
  }
}

/**
 * A store for an application's TypeORM entities, on PostgreSQL or SQLite. The DataSource stays the
 * application's: it initializes it beforehand, and destroys it afterwards.
 */
export function typeormStore(dataSource: DataSource): Store {
  if (typeof (dataSource as Partial<DataSource> | undefined)?.createQueryRunner !== 'function') {
    throw new TypeError('typeormStore needs a TypeORM DataSource.');
  }

  checkPeerVersion('typeorm', () => createRequire(__filename));

  function connect(schemas: readonly Schema[]): Connection {
    aliasDataSource(dataSource);

    const mapping = new Mapping(dataSource, dialectOf(dataSource), schemas);

    return {
      layout: mapping.layout,
      begin: (options) => TypeormSession.begin(mapping, options),
      close: () => Promise.resolve(),
    };
  }

  return {
    prepare(classes): void {
      dialectOf(dataSource);
      aliasDataSource(dataSource);
      completeDeclarations(dataSource, classes);
    },

    open: (schemas) => Promise.resolve(schemas).then(connect),
  };
}
