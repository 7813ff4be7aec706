import { createRequire } from 'node:module';

import type { Schema } from '@resourcery/core';
import { refuseModelProblems } from '@resourcery/core/internal';
import type { Mapping, SqlOperator } from '@resourcery/sql';
import {
  checkPeerVersion,
  Compiler,
  DIALECTS,
  extensionsOf,
  identifyMysql,
  START_UP,
  textQueryOf,
  type ExistingTables,
} from '@resourcery/sql/internal';
import type { Connection, Store } from '@resourcery/store';
import type { DataSource } from 'typeorm';

import { ColumnMapper } from './catalog/column-mapper';
import { EntityCatalog } from './catalog/entity-catalog';
import { completeDeclarations } from './declare/complete-declarations';
import { checkDataSource, serversOf } from './driver/servers';
import { aliasDataSource } from './metadata/typeorm-internals';
import { TypeormSession } from './session/typeorm-session';

/** The options of `typeormStore`. */
export interface TypeormStoreOptions {
  /** The application's own filter operators, by name. */
  readonly operators?: Readonly<Record<string, SqlOperator>>;
  /** The application's own sort keys. A mapping may have only `sortKeys`: the entities say the rest. */
  readonly mappings?: readonly Mapping[];
}

function* checkSortKeyMappings(
  mappings: readonly Mapping[],
  schemas: readonly Schema[],
): Iterable<string> {
  for (const { resource, ...options } of mappings) {
    const [other] = Object.entries(options).filter(([key, value]) => key !== 'sortKeys' && value);

    if (!schemas.some(({ model }) => model === resource)) {
      yield `${resource.name} is mapped, but is not among the resources. Add it there, or remove its mapping.`;
    } else if (other) {
      yield `The mapping of ${resource.name} has "${other[0]}", which typeormStore takes from the entity. Keep only "sortKeys".`;
    }
  }
}

async function connect(
  dataSource: DataSource,
  options: TypeormStoreOptions,
  schemas: readonly Schema[],
): Promise<Connection> {
  const servers = serversOf(dataSource);
  const { primary } = servers;
  let existing: ExistingTables = new Map();

  aliasDataSource(dataSource);
  refuseModelProblems([...checkSortKeyMappings(options.mappings ?? [], schemas)]);

  // Either of TypeORM's drivers may be on either server, and entities do not tell the collations.
  if (primary.dialect.name === 'mysql') {
    const query = textQueryOf(servers.executor(START_UP));

    primary.dialect = DIALECTS[await identifyMysql(query)];
    existing = await primary.dialect.introspect(
      query,
      dataSource.entityMetadatas.map(({ tablePath }) => tablePath),
    );
  }

  const { dialect } = primary;
  const catalog = new EntityCatalog(
    dataSource,
    new ColumnMapper(dataSource, dialect, existing),
    schemas,
  );
  const compiler = new Compiler(catalog.tables, dialect, extensionsOf(schemas, options));

  return {
    ...compiler.capabilities,
    begin: (session) =>
      new TypeormSession(catalog, compiler, servers.executor(session), session.writes).begin(),
    close: () => Promise.resolve(),
  };
}

/**
 * A store for an application's TypeORM entities, on PostgreSQL, SQLite, MariaDB or MySQL. The
 * DataSource stays the application's: it initializes it beforehand, and destroys it afterwards.
 */
export function typeormStore(dataSource: DataSource, options: TypeormStoreOptions = {}): Store {
  if (typeof (dataSource as Partial<DataSource> | undefined)?.createQueryRunner !== 'function') {
    throw new TypeError('typeormStore needs a TypeORM DataSource.');
  }

  checkPeerVersion('typeorm', () => createRequire(__filename));

  return {
    prepare(classes): void {
      checkDataSource(dataSource);
      aliasDataSource(dataSource);
      completeDeclarations(dataSource, classes);
    },

    open: (schemas) => connect(dataSource, options, schemas),
  };
}
