import {
  forbiddenByDatabase,
  memberError,
  NETWORK_CODE,
  storeError,
  type DriverError,
} from '@resourcery/store/internal';

import type { Dialect } from '../dialects/dialect';
import type { EntityMap } from '../mapping/entity-map';

/** By name, since the application may have loaded another copy of TypeORM than this package did. */
const LOST_CONNECTION = /^QueryRunner(?:Provider)?AlreadyReleasedError$/;

/** The driver's own error, if this is TypeORM's report of a failed statement. */
export function driverErrorIn(error: unknown): DriverError | undefined {
  const { name, driverError } = (error ?? {}) as { name?: string; driverError?: DriverError };

  // TypeORM 0.3 does not wrap the error of a statement that SQLite cannot prepare.
  return name === 'SqliteError' ? (error as DriverError) : driverError;
}

/** Gives a failure the shape of TypeORM's report of a failed statement, which ends the transaction. */
export function statementFailure(driverError: unknown): Error {
  const error = new Error((driverError as Error).message, { cause: driverError });

  return Object.assign(error, { driverError });
}

/** The error that PostgreSQL does not raise when a policy makes a write skip a row. */
export function skippedByPolicy(): Error {
  return statementFailure({ code: '42501', message: 'A policy skipped the row.' });
}

/**
 * Turns a failed statement into a `StoreError`, if a client can act on it. `written` is the class
 * whose row was being written. What a listener throws is left as it is.
 */
export function translate(dialect: Dialect, cause: unknown, written?: EntityMap): unknown {
  const error = driverErrorIn(cause);
  const isLost = LOST_CONNECTION.test(String((cause as Error | null | undefined)?.name));

  if (isLost || NETWORK_CODE.test(String(error?.code))) return storeError('unavailable', cause);

  const { failure, culprit } = (error && dialect.diagnose(error)) ?? {};

  if (!failure) return cause;
  if (failure === 'forbidden') return forbiddenByDatabase(cause);
  if (!written) return storeError(failure === 'value' ? 'query' : failure, cause);

  const { columns, indices } = written.entity;

  const column =
    columns.find(({ databaseName }) => databaseName === culprit) ??
    indices.find(({ name }) => name === culprit)?.columns[0];

  const member = column && written.memberIn(column);

  return memberError(failure, member, cause);
}
