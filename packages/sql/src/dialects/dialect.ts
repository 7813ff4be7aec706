import type { TypeName, ValueType } from '@resourcery/core';
import type { Scalar } from '@resourcery/store';
import type { Diagnosis, DriverError } from '@resourcery/store/internal';
import type { DefaultQueryCompiler } from 'kysely';

import type { Bind } from '../compile/statement';
import type { Definition } from '../tables/definitions';
import type { ColumnPlan, SqlTable } from '../tables/table';
import type { Codec } from '../values/codec';

/** What the database says of one column. */
export interface ColumnInfo {
  readonly name: string;
  /** The whole type, as a definition would spell it. */
  readonly declared: string;
  /** The type's bare name, in lower case. */
  readonly type: string;
  readonly nullable: boolean;
  readonly hasDefault?: boolean;
  /** Whether the database makes up a value for a new row. */
  readonly isNumbered?: boolean;
  /** The numbers in the type's brackets: a length, or a precision and a scale. */
  readonly sizes: readonly number[];
  /** Whether `=` may take different texts for the same. */
  readonly isLoose?: boolean;
  readonly charset?: string;
  readonly collation?: string;
  /** The sequence that numbers it, if that does not move past a chosen id by itself. */
  readonly sequence?: string;
  /** Whether an index begins with it, where the order of nulls makes that matter. */
  readonly isIndexed?: boolean;
  /** The names of the unique indexes that begin with it, where errors give no more than that. */
  readonly uniqueIndexes?: readonly string[];
}

/** What the database says of one table. */
export interface TableInfo {
  readonly isView: boolean;
  readonly columns: readonly ColumnInfo[];
  column(name: string): ColumnInfo | undefined;
}

/** The tables that exist, by the names that were asked for. */
export type Catalog = ReadonlyMap<string, TableInfo>;

/** Runs a statement whose values are all text. A missing value is `null` all the same. */
export type Ask = (text: string, values?: readonly unknown[]) => Promise<string[][]>;

/** All that differs between databases. A parameter named `sql` is an expression's text. */
export interface Dialect {
  /** Compiles the application's own Kysely expressions. */
  readonly Compiler: new () => DefaultQueryCompiler;
  quote(name: string): string;
  quoteTable(name: string): string;
  /** The placeholder of the parameter at a position, counted from 1. */
  placeholder(position: number): string;

  /** The type that `createTables` gives a column. */
  columnType(column: ColumnPlan, table: SqlTable): string;
  /** What makes a primary key number itself. */
  readonly numbering: string;
  createTables(definitions: readonly Definition[]): string[];
  /** Makes processes that create tables take turns, where a transaction alone does not. */
  readonly definitionLock?: string;
  introspect(ask: Ask, tables: readonly string[]): Promise<Catalog>;

  /** How values of a type are kept in a column, or `undefined` if they cannot be. */
  codecFor(type: ValueType, column: ColumnInfo): Codec | undefined;
  /** Makes an expression usable as a column of a type. */
  computed(type: TypeName, sql: string): { sql: string; codec: Codec };
  /** An expression as text that is equal only to the very same text. */
  exactText(sql: string): string;

  /** The parameter for a limit, an offset or a size. */
  count(value: number): unknown;
  /** Tests against any number of operands, with a bounded number of parameters. */
  oneOf(sql: string, operands: readonly unknown[], codec: Codec, bind: Bind): string;
  like(sql: string, pattern: string, foldsCase: boolean, bind: Bind): string;
  match(sql: string, pattern: string, bind: Bind): string;
  holds(sql: string, column: ColumnInfo, element: ValueType, value: Scalar, bind: Bind): string;
  length(sql: string, column: ColumnInfo): string;
  /** One term of an order in which null is the greatest value. */
  orderNullable(sql: string, descending: boolean): string;
  /** Whether an index can give that order. */
  readonly indexesNullsLast: boolean;
  /** Whether it works the select list out for the rows that an offset skips. */
  readonly selectsSkippedRows?: boolean;
  /** Whether `(a, b) > (x, y)` is the best way to have an index used. */
  readonly comparesRows: boolean;
  /** Whether `exists` is planned at least as well as `in`. */
  readonly prefersExists: boolean;

  readonly begin: readonly string[];
  readonly lock: string;
  /** The lock that also keeps new rows from pointing at a row, where `lock` does not. */
  readonly seal?: string;
  /** The statements that can give back the row that they wrote. */
  readonly returning: readonly ('insert' | 'update')[];
  /** What follows the table's name to insert a row of nothing but defaults. */
  readonly defaultRow: string;
  /** What ends an insert that is to skip the rows that exist. */
  skipDuplicates(column: string): string;
  /** Whether a transaction can go on after an insert has met a duplicate. */
  readonly survivesDuplicates: boolean;
  /** Whether a policy can make an update or a delete skip a row without an error. */
  readonly hasRowSecurity?: boolean;
  /** For an insert that cannot return its row: the id that it was given. */
  readonly lastId?: string;
  diagnose(error: DriverError): Diagnosis | undefined;
}

/** Encloses a name in a quotation mark. */
export function quoteWith(mark: string): (name: string) => string {
  return (name) => mark + name.replaceAll(mark, mark + mark) + mark;
}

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
