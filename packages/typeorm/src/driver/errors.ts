import type { DriverError } from '@resourcery/sql/internal';

/** By name, since the application may have loaded another copy of TypeORM than this package did. */
const LOST_CONNECTION = /^QueryRunner(?:Provider)?AlreadyReleasedError$/;

/** The driver's own error, if this is TypeORM's report of a failed statement. */
export function driverErrorIn(error: unknown): DriverError | undefined {
  const { name = '', message, driverError } = error as Error & { driverError?: DriverError };

  if (LOST_CONNECTION.test(name)) return { name, message, code: 'ECONNRESET' };

  // TypeORM 0.3 does not wrap the error of a statement that SQLite cannot prepare.
  return name === 'SqliteError' ? (error as DriverError) : driverError;
}

/** Gives a failure the shape of TypeORM's report of a failed statement, which ends the transaction. */
export function statementFailure(driverError: unknown): Error {
  const error = new Error((driverError as Error).message, { cause: driverError });

  return Object.assign(error, { driverError });
}
