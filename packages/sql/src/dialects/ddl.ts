import { indexColumns, type ColumnSpec, type Index, type SqlTable } from '../catalog/table';
import { quoteWith } from './dialect';

/** The parts of one table's definition, which each dialect puts together in its own way. */
export interface Definition {
  readonly table: SqlTable<ColumnSpec>;
  /** The columns and the primary key. */
  readonly lines: readonly string[];
  readonly foreignKeys: readonly string[];
}

/** How tables are created. */
export interface Ddl {
  columnType(column: ColumnSpec, table: SqlTable<ColumnSpec>): string;
  /** What makes a primary key number itself. */
  readonly autoIncrement: string;
  createTables(definitions: readonly Definition[]): string[];
  /** Makes processes that create tables take turns, where a transaction alone does not. */
  readonly lock?: string;
}

/** `create table`, with one line for each part. */
export function createTable({ sql }: SqlTable<ColumnSpec>, lines: readonly string[]): string {
  return `create table if not exists ${sql} (\n  ${lines.join(',\n  ')}\n)`;
}

/** `create index`, with each column as `spell` gives it. */
export function createIndex(
  { sql }: SqlTable<ColumnSpec>,
  index: Index<ColumnSpec>,
  spell: (column: ColumnSpec) => string,
): string {
  const name = quoteWith('"')(index.name);

  return `create ${index.isUnique ? 'unique ' : ''}index ${name} on ${sql} (${indexColumns(index, spell)})`;
}
