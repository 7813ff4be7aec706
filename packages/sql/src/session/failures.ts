import type { FieldSchema, IdSchema, Schema } from '@resourcery/core';
import { StoreError, type StoreFailure } from '@resourcery/store';

import type { Statement } from '../compile/statement';
import type { Dialect, DriverError } from '../dialects/dialect';
import type { ResourceTable, TableColumn } from '../tables/table';

/** The row that a statement writes. */
export interface Subject {
  readonly schema: Schema;
  readonly table: ResourceTable;
  /** Whether the database is to choose its id. */
  readonly isNumbered?: boolean;
}

const MESSAGES: Readonly<Record<StoreFailure, string>> = {
  duplicate: 'Another resource already has one of these values.',
  reference: 'A related resource does not exist, or another resource still points at this one.',
  required: 'The database requires a value that is missing.',
  value: 'The database refused one of the values.',
  query: 'The database cannot take a value or a pattern in this query.',
  retry: 'The write collided with another, and nothing was changed. Send it again.',
  unavailable: 'The database is not available.',
  timeout: 'The request spent too long in the database.',
};

const NETWORK_CODE = /^(?:ECONN\w+|EPIPE|ETIMEDOUT|E(?:HOST|NET)\w+|ENOTFOUND|EAI_AGAIN)$/;

/** A failure in the words that fit any statement. */
export function storeError(failure: StoreFailure, cause?: unknown): StoreError {
  return new StoreError(failure, MESSAGES[failure], { cause });
}

function columnNamed(table: ResourceTable, culprit: string): TableColumn | undefined {
  return (
    table.columns.find(({ info }) => info.uniqueIndexes?.includes(culprit)) ??
    table.indexes.find(({ name }) => name === culprit)?.columns[0] ??
    table.columns.find(({ info }) => info.name === culprit)
  );
}

function messageAbout(failure: StoreFailure, member: IdSchema | FieldSchema): string {
  switch (failure) {
    case 'duplicate':
      return member.kind === 'id'
        ? 'A resource with this id already exists.'
        : `Another resource already has this "${member.name}".`;
    case 'required':
      return `"${member.name}" is required.`;
    case 'reference':
      return `"${member.name}" points at a resource that does not exist.`;
    case 'value':
      return `The database refused the value of "${member.name}".`;
    default:
      return MESSAGES[failure];
  }
}

/** Whether the database drew a number for a new row that another writer had just chosen. */
export function isCollision(error: unknown, subject: Subject | undefined): boolean {
  const isDuplicate = error instanceof StoreError && error.failure === 'duplicate';

  return isDuplicate && error.member?.kind === 'id' && subject?.isNumbered === true;
}

/** Turns a driver's error into a `StoreError`, if it is one that a client can act on. */
export function translate(
  dialect: Dialect,
  cause: unknown,
  statement: Statement,
  subject?: Subject,
): unknown {
  if (cause instanceof StoreError || typeof cause !== 'object' || cause === null) return cause;

  const error = cause as DriverError;
  if (NETWORK_CODE.test(String(error.code))) return storeError('unavailable', cause);

  const diagnosis = dialect.diagnose(error);
  if (!diagnosis) return cause;

  const { failure, culprit } = diagnosis;
  const isQuery = statement.text.startsWith('select');

  if (!subject) return storeError(failure === 'value' && isQuery ? 'query' : failure, cause);

  const property = culprit && columnNamed(subject.table, culprit)?.member?.property;
  const member = property ? subject.schema.member(property) : undefined;

  return member
    ? new StoreError(failure, messageAbout(failure, member), { member, cause })
    : storeError(failure, cause);
}
