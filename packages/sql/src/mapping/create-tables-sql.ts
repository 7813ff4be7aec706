import { Registry, type Class, type Schema } from '@resourcery/core';

import { defaultName } from '../catalog/default-name';
import type { ExistingTables } from '../catalog/introspection';
import { isAutoIncrement, type ColumnSpec, type SqlTable } from '../catalog/table';
import type { Definition } from '../dialects/ddl';
import type { DialectName } from '../dialects/dialect';
import { DIALECTS } from '../dialects/dialects';
import type { Mapping } from './mapping';
import { TablePlan } from './table-plan';

function define(
  plan: TablePlan,
  table: SqlTable<ColumnSpec>,
  existing: ExistingTables,
): Definition {
  const { ddl, syntax } = plan.dialect;
  const { primaryKey } = table;
  const isSimple = primaryKey.length === 1;
  const namesOf = (columns: readonly ColumnSpec[]): string =>
    columns.map(({ sql }) => sql).join(', ');

  // A foreign key whose targets are in several tables cannot be a constraint.
  const references = table.foreignKeys
    .filter(({ typeColumn }) => !typeColumn)
    .map(({ columns, targets }) => ({ columns, target: plan.tableOf(targets[0] as Schema) }));

  /** A foreign key must have the type of the column that it points at. */
  function typeOf(column: ColumnSpec): string {
    const { columns = [], target } = references.find((one) => one.columns.includes(column)) ?? {};
    const referenced = target?.primaryKey[columns.indexOf(column)];
    const found = target && referenced && existing.get(target.name)?.column(referenced.name);

    return found?.declared ?? ddl.columnType(column, table);
  }

  const lines = table.columns.map((column) =>
    [
      column.sql,
      typeOf(column),
      column.nullable ? '' : 'not null',
      isSimple && primaryKey.includes(column) ? 'primary key' : '',
      isAutoIncrement(column) ? ddl.autoIncrement : '',
    ]
      .filter((part) => part !== '')
      .join(' '),
  );

  if (!isSimple) lines.push(`primary key (${namesOf(primaryKey)})`);

  const foreignKeys = references
    .filter(({ target }) => !existing.get(target.name)?.isView)
    .map(({ columns, target }) => {
      const words = [table.name.replace('.', '_'), ...columns.map(({ name }) => name), 'fkey'];

      return `constraint ${syntax.quote(defaultName(...words))} foreign key (${namesOf(columns)}) references ${target.sql} (${namesOf(target.primaryKey)})`;
    });

  return { table, lines, foreignKeys };
}

/** The statements that create the tables which do not exist yet. */
export function definitionsOf(plan: TablePlan, existing: ExistingTables = new Map()): string[] {
  const missing = plan.tables.filter(({ name }) => !existing.has(name));

  return missing.length === 0
    ? []
    : plan.dialect.ddl.createTables(missing.map((table) => define(plan, table, existing)));
}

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
