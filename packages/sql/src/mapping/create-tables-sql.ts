import { Registry, type Class } from '@resourcery/core';

import type { DialectName } from '../dialects/dialect';
import { DIALECTS } from '../dialects/dialects';
import { definitionsOf } from './definitions';
import type { Mapping } from './mapping';
import { TablePlan } from './table-plan';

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

  const plan = new TablePlan(new Registry(resources).schemas, mappings, DIALECTS[dialect]);

  return definitionsOf(plan)
    .map((statement) => `${statement};\n`)
    .join('\n');
}
