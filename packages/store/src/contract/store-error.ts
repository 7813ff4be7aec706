import type { FieldSchema, IdSchema } from '@resourcery/core';

/** Why a store refused or failed, in terms that do not depend on the database. */
export type StoreFailure =
  /** An id or unique value is taken. */
  | 'duplicate'
  /** A row is still pointed at, or points at one that is gone. */
  | 'reference'
  /** A value or relationship that must be there is not. */
  | 'required'
  /** A value does not fit its column, or fails a check. */
  | 'value'
  /** A query has a value or a feature that the database cannot take. */
  | 'query'
  /** A deadlock or serialization failure: the same write may succeed if sent again. */
  | 'retry'
  /** The database cannot be reached, or has no connection to spare. */
  | 'unavailable'
  /** The session's time ran out. */
  | 'timeout';

/** A failure that a client can act on. Its message is shown to the client, so it holds no SQL or data. */
export class StoreError extends Error {
  override readonly name = 'StoreError';

  /** The member at fault, where that is known. */
  readonly member: IdSchema | FieldSchema | undefined;

  constructor(
    readonly failure: StoreFailure,
    message: string,
    options: { member?: IdSchema | FieldSchema; cause?: unknown } = {},
  ) {
    super(message, options.cause === undefined ? {} : { cause: options.cause });

    this.member = options.member;
  }
}
