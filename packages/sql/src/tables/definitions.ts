import type { Catalog } from '../dialects/dialect';
import { defaultName } from '../mapping/names';
import type { Blueprint } from './blueprint';
import { isNumbered, type SqlTable, type TableColumn } from './table';

/** The parts of one table's definition, which each dialect puts together in its own way. */
export interface Definition {
  readonly table: SqlTable;
  /** The columns and the primary key. */
  readonly lines: readonly string[];
  readonly foreignKeys: readonly string[];
}

function define(blueprint: Blueprint, table: SqlTable, existing: Catalog): Definition {
  const { dialect } = blueprint;
  const isSimple = table.primaryKey.length === 1;

  function typeOf(column: TableColumn): string {
    const target = column.references && blueprint.tableOf(column.references);

    // A foreign key must have the type of the id that it points at.
    const id = target && existing.get(target.name)?.column(target.id.name);

    return id?.declared ?? dialect.columnType(column, table);
  }

  const lines = table.columns.map((column) =>
    [
      column.sql,
      typeOf(column),
      column.nullable ? '' : 'not null',
      isSimple && column.role === 'id' ? 'primary key' : '',
      isNumbered(column) ? dialect.numbering : '',
    ]
      .filter((part) => part !== '')
      .join(' '),
  );

  if (!isSimple) lines.push(`primary key (${table.primaryKey.map(({ sql }) => sql).join(', ')})`);

  const foreignKeys = table.columns.flatMap(({ name, sql, references }) => {
    if (!references) return [];

    const target = blueprint.tableOf(references);
    if (existing.get(target.name)?.isView) return [];

    const constraint = dialect.quote(defaultName(table.name.replace('.', '_'), name, 'fkey'));

    return `constraint ${constraint} foreign key (${sql}) references ${target.sql} (${target.id.sql})`;
  });

  return { table, lines, foreignKeys };
}

/** `create table`, with one line for each part. */
export function createTable({ sql }: SqlTable, lines: readonly string[]): string {
  return `create table if not exists ${sql} (\n  ${lines.join(',\n  ')}\n)`;
}

/** The statements that create the tables which do not exist yet. */
export function definitionsOf(blueprint: Blueprint, existing: Catalog = new Map()): string[] {
  const missing = blueprint.tables.filter(({ name }) => !existing.has(name));

  return missing.length === 0
    ? []
    : blueprint.dialect.createTables(missing.map((table) => define(blueprint, table, existing)));
}
