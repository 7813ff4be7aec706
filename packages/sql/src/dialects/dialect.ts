import type { TypeName, ValueType } from '@resourcery/core';
import type { Scalar, StoreFailure } from '@resourcery/store';
import type { DefaultQueryCompiler } from 'kysely';

import type { ColumnInfo, ExistingTables } from '../catalog/introspection';
import type { SqlTable, TableColumn } from '../catalog/table';
import type { Codec, Wrap } from '../codecs/codec';
import type { Ddl } from './ddl';
import type { TypeTable } from './type-table';

/** The kinds of database. */
export type DialectName = 'sqlite' | 'postgres' | 'mysql' | 'mariadb';

/** Takes a value as a parameter, and gives its placeholder. */
export interface Bind {
  (value: unknown): string;
  readonly values: readonly unknown[];
}

/** Runs a statement whose results are all text, or `null`. */
export type TextQuery = (text: string, values?: readonly unknown[]) => Promise<string[][]>;

/** Names and parameters. */
export interface Syntax {
  /** Compiles the application's own Kysely expressions. */
  readonly KyselyCompiler: new () => DefaultQueryCompiler;
  readonly quote: (name: string) => string;
  readonly quoteTable: (name: string) => string;
  /** The placeholder of the parameter at a position, counted from 1. */
  placeholder(position: number): string;
  /** The parameter for a limit, an offset or a size. */
  count(value: number): unknown;
}

/** Conditions and orders. A parameter named `sql` is an expression's text. */
export interface Expressions {
  /** An expression as text that is equal only to the very same text. */
  readonly exactText: Wrap;
  /** Makes an expression usable as a column of a type. */
  computed(type: TypeName, sql: string): { sql: string; column: ColumnInfo };
  /** Tests against any number of operands, with a bounded number of parameters. */
  oneOf(sql: string, operands: readonly unknown[], codec: Codec, bind: Bind): string;
  like(sql: string, pattern: string, foldsCase: boolean, bind: Bind): string;
  match(sql: string, pattern: string, bind: Bind): string;
  holds(sql: string, column: ColumnInfo, element: ValueType, value: Scalar, bind: Bind): string;
  length(sql: string, column: ColumnInfo): string;
  /** One term of an order in which null is the greatest value. */
  orderNullable(sql: string, descending: boolean): string;
}

/** What the query planner does well, which decides between equivalent statements. */
export interface Planner {
  /** Whether an index can give an order in which null is the greatest value. */
  readonly indexesNullsLast: boolean;
  /** Whether it evaluates the select list for the rows that an offset skips. */
  readonly selectsSkippedRows: boolean;
  /** Whether `(a, b) > (x, y)` is the best way to have an index used. */
  readonly comparesRows: boolean;
  /** Whether `exists` is planned at least as well as `in`. */
  readonly prefersExists: boolean;
}

/** Transactions and locks. */
export interface Transactions {
  readonly begin: readonly string[];
  /** Ends a select that locks its rows. */
  readonly lock: string;
  /** The lock that also keeps new rows from pointing at a row, where `lock` does not. */
  readonly seal?: string;
  /** Whether a transaction can go on after an insert has met a duplicate. */
  readonly survivesDuplicates: boolean;
}

/** Inserts, updates and deletes. */
export interface Writes {
  /** The statements that can return the row that they wrote. */
  readonly returning: readonly ('insert' | 'update')[];
  /** What follows the table's name to insert a row of nothing but defaults. */
  readonly defaultRow: string;
  /** What ends an insert that is to skip the rows that exist. */
  skipDuplicates(column: string): string;
  /** For an insert that cannot return its row: the id that it was given. */
  readonly lastId?: string;
  /** Moves a sequence past the ids that are taken, where the database does not. */
  advanceSequence?(table: SqlTable, id: TableColumn, bind: Bind): string;
  /** Where a policy can make a write skip a row silently: selects a row if the table may have one. */
  findPolicy?(table: SqlTable, bind: Bind): string;
}

/** What a driver's error means. */
export interface Diagnosis {
  /** `forbidden` is not a `StoreFailure`, since applications switch over all of those. */
  readonly failure: StoreFailure | 'forbidden';
  /** The column or index that the error names. */
  readonly columnOrIndex?: string | undefined;
  /** Whether a counter has no next number to give. */
  readonly isExhausted?: boolean;
}

/** The members that drivers put on their errors. */
export interface DriverError extends Error {
  readonly code?: string;
  readonly errno?: number;
  readonly fatal?: boolean;
  readonly column?: string;
  readonly detail?: string;
  /** What older versions of pg call `detail` under pg-native. */
  readonly messageDetail?: string;
}

/** All that differs between databases. */
export interface Dialect {
  readonly name: DialectName;
  readonly syntax: Syntax;
  readonly types: TypeTable;
  readonly expressions: Expressions;
  readonly planner: Planner;
  readonly transactions: Transactions;
  readonly writes: Writes;
  readonly ddl: Ddl;
  introspect(query: TextQuery, tables: readonly string[]): Promise<ExistingTables>;
  diagnose(error: DriverError): Diagnosis | undefined;
}

/** Encloses a name in a quotation mark. */
export function quoteWith(mark: string): (name: string) => string {
  return (name) => mark + name.replaceAll(mark, mark + mark) + mark;
}
