import { Registry, type Class } from '@resourcery/core';

import { DIALECTS, type DialectName } from '../dialects/dialects';
import type { Mapping } from '../mapping/mapping';
import { Blueprint } from './blueprint';
import { definitionsOf } from './definitions';

/** The options of `createTablesSql`. */
export interface CreateTablesSqlOptions {
  readonly dialect: DialectName;
  readonly resources: readonly Class[];
  readonly mappings?: readonly Mapping[];
}

/** The SQL that `createTables` runs on an empty database, for a migration tool. */
export function createTablesSql(options: CreateTablesSqlOptions): string {
  const { dialect, resources, mappings = [] } = options;

  if (!Object.hasOwn(DIALECTS, dialect)) {
    throw new TypeError(`dialect must be one of ${Object.keys(DIALECTS).join(', ')}.`);
  }

  const blueprint = new Blueprint(new Registry(resources).schemas, mappings, DIALECTS[dialect]);

  return definitionsOf(blueprint)
    .map((statement) => `${statement};\n`)
    .join('\n');
}
