import type { ValueType } from '@resourcery/core';
import type { Scalar, SessionOptions } from '@resourcery/store';
import type { Diagnosis, DriverError } from '@resourcery/store/internal';
import type { DataSource } from 'typeorm';

import type { ColumnMetadata } from '../mapping/metadata';
import type { Channel } from '../session/channel';

/** Gives the placeholder for a value. */
export type Bind = (value: unknown) => string;

/** How the values in one column are compared with JSON forms. None of them is `null`. */
export interface Comparer {
  /** What is sorted, in the order that the memory store has. */
  key(sql: string): string;
  operand(value: Scalar, bind: Bind): string;
  oneOf(sql: string, values: readonly Scalar[], bind: Bind): string;
  /** Negative or positive where the value is less or greater than the nearest operand. */
  offset?(value: Scalar): number;
  /** For a column that is finer than a millisecond: what lies beyond, from 0 to 999. */
  microseconds?(sql: string): string;
}

/** All that differs between the databases. */
export interface Dialect {
  /** Selects a column in a form that loses nothing. `isExact` is false where TypeORM converts it. */
  select(sql: string, column: ColumnMetadata, isExact: boolean): string;
  /** `type` is that of the member, where the column holds its values as they are. */
  comparer(column: ColumnMetadata, type: ValueType | undefined): Comparer;

  like(sql: string, pattern: string, foldsCase: boolean, bind: Bind): string;
  match(sql: string, pattern: string, bind: Bind): string;
  holds(sql: string, column: ColumnMetadata, item: ValueType, value: Scalar, bind: Bind): string;
  length(sql: string, column: ColumnMetadata): string;
  /** Whether the planner turns a correlated subquery into a join. */
  readonly prefersExists: boolean;
  /** Ends a select that locks the rows of an alias. */
  lock(alias: string): string;
  /** Ends a select that also keeps others from pointing at its rows, if `lock` does not. */
  readonly seal?: string;

  /** Gives the SQL that stores a value which TypeORM has prepared. */
  assign(value: unknown, column: ColumnMetadata, bind: Bind): string;
  /** Says why a prepared value would not come back from this database as it went in. */
  misfit(value: unknown, column: ColumnMetadata): string | undefined;
  /** Whether the table has the defaults of generated columns. If not, TypeORM supplies them. */
  readonly hasDefaults: boolean;
  /** Goes before the values of an insert that chooses a generated id. */
  readonly overriding: string;
  /** Keeps later numbers from colliding with a chosen id, where the database does not. */
  passId?(table: string, column: ColumnMetadata, id: string, bind: Bind): string;
  /** A subquery whose column `value` has these ids. */
  ids(ids: readonly string[], column: ColumnMetadata, bind: Bind): string;

  /** Whether a policy can make an update or a delete skip a row without an error. */
  readonly hasRowSecurity?: boolean;

  diagnose(error: DriverError): Diagnosis | undefined;
  channel(dataSource: DataSource, options: SessionOptions): Channel;
}
