import type { TimeZone } from '../codecs/datetimes';

/** What the database, or an ORM's metadata, says of one column. */
export interface ColumnInfo {
  readonly name: string;
  /** The whole type, as DDL would spell it. */
  readonly declared: string;
  /** The type's bare name, in lower case. */
  readonly type: string;
  /** The numbers in the type's brackets: a length, or a precision and a scale. */
  readonly sizes: readonly number[];
  readonly nullable: boolean;
  readonly hasDefault?: boolean;
  readonly isAutoIncrement?: boolean;
  /** Whether a sequence numbers it, which has to be moved past an id that a client chose. */
  readonly hasSequence?: boolean;
  /** Whether it has the unique index that `on conflict` needs. */
  readonly isConflictTarget?: boolean;
  /** Whether an index begins with it, where the order of nulls makes that matter. */
  readonly isIndexed?: boolean;
  /** The names of the unique indexes that begin with it, for errors that name only the index. */
  readonly uniqueIndexes?: readonly string[];

  readonly charset?: string;
  readonly collation?: string;
  /** Whether `=` may take different texts for equal. */
  readonly hasLooseEquality?: boolean;
  /** Whether text is to be sorted by code point, whatever the collation. */
  readonly sortsByCodePoint?: boolean;
  /** Whether to accept a numeric attribute though the column could hold other values too. */
  readonly acceptsAnyNumberType?: boolean;
  /** The zone of a datetime column that stores none. By default, UTC. */
  readonly timeZone?: TimeZone;
  /** How an array or JSON is stored, if not as JSON text or in the database's own type. */
  readonly format?: 'comma-separated' | 'sqlite-jsonb';
}

/** What the database says of one table. */
export interface TableInfo {
  readonly isView: boolean;
  readonly columns: readonly ColumnInfo[];
  column(name: string): ColumnInfo | undefined;
}

/** The tables that exist, by the names that were asked for. */
export type ExistingTables = ReadonlyMap<string, TableInfo>;

/** The numbers in the brackets of a type such as `numeric(10, 2)`. */
export function sizesOf(declared: string): number[] {
  return /\(([-\d\s,]+)\)/.exec(declared)?.[1]?.split(',').map(Number) ?? [];
}

/** Describes a table whose columns are found by name, in any case if the database allows that. */
export function tableInfo(columns: ColumnInfo[], isView: boolean, foldsCase: boolean): TableInfo {
  const fold = (name: string): string => (foldsCase ? name.toLowerCase() : name);
  const byName = new Map(columns.map((column) => [fold(column.name), column]));

  return { isView, columns, column: (name) => byName.get(fold(name)) };
}

/** Describes the result of an expression as if it were a column. */
export function columnOfType(declared: string): ColumnInfo {
  const type = declared.replace(/\(.*/, '');

  return { name: '', declared, type, nullable: true, sizes: sizesOf(declared) };
}
