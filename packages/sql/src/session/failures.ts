import type { Schema } from '@resourcery/core';
import { StoreError } from '@resourcery/store';
import {
  forbiddenByDatabase,
  memberError,
  NETWORK_CODE,
  outOfIds,
  storeError,
  type DriverError,
} from '@resourcery/store/internal';

import type { Statement } from '../compile/statement';
import type { Dialect } from '../dialects/dialect';
import type { ResourceTable, TableColumn } from '../tables/table';

/** The row that a statement writes. */
export interface Subject {
  readonly schema: Schema;
  readonly table: ResourceTable;
  /** Whether the database is to choose its id. */
  readonly isNumbered?: boolean;
}

function columnNamed(table: ResourceTable, culprit: string): TableColumn | undefined {
  return (
    table.columns.find(({ info }) => info.uniqueIndexes?.includes(culprit)) ??
    table.indexes.find(({ name }) => name === culprit)?.columns[0] ??
    table.columns.find(({ info }) => info.name === culprit)
  );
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
  if (failure === 'forbidden') return forbiddenByDatabase(cause);

  const isQuery = statement.text.startsWith('select');

  if (!subject) return storeError(failure === 'value' && isQuery ? 'query' : failure, cause);

  if (subject.isNumbered && diagnosis.isExhausted) return outOfIds(subject.schema, cause);

  const property = culprit && columnNamed(subject.table, culprit)?.member?.property;
  const member = property ? subject.schema.member(property) : undefined;

  return memberError(failure, member, cause);
}
