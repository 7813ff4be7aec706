import type { FieldSchema, IdSchema, Schema } from '@resourcery/core';
import { StoreError } from '@resourcery/store';
import { forbiddenByDatabase, memberError, outOfIds, storeError } from '@resourcery/store/internal';

import type { ResourceTable } from '../catalog/table';
import type { Server } from './server';

/** The codes that Node gives a connection which failed. */
const NETWORK_CODE = /^(?:ECONN\w+|EPIPE|ETIMEDOUT|E(?:HOST|NET)\w+|ENOTFOUND|EAI_AGAIN)$/;

/** The row that a statement writes. */
export interface WriteTarget {
  readonly schema: Schema;
  readonly table: ResourceTable;
  /** Whether the database is to choose its id. */
  readonly isAutoIncrement?: boolean;
}

/** The member whose column or index an error names. */
function memberNamed(
  { schema, table }: WriteTarget,
  name: string,
): IdSchema | FieldSchema | undefined {
  const columns = [
    ...table.columns.filter(({ info }) => info.uniqueIndexes?.includes(name)),
    ...table.indexes.flatMap((index) => (index.name === name ? index.columns : [])),
    ...table.columns.filter(({ info }) => info.name === name),
  ];

  return columns.map(({ member }) => member && schema.member(member.property)).find(Boolean);
}

/** Whether the database generated an id for a new row that another writer had just chosen. */
export function isIdCollision(error: unknown, target: WriteTarget | undefined): boolean {
  const isDuplicate = error instanceof StoreError && error.failure === 'duplicate';

  return isDuplicate && error.member?.kind === 'id' && target?.isAutoIncrement === true;
}

/** Turns a driver's error into a `StoreError`, if it is one that a client can act on. */
export function translateError(
  server: Server,
  cause: unknown,
  isQuery: boolean,
  target?: WriteTarget,
): unknown {
  const error = server.driverErrorIn(cause);

  if (!error) return cause;
  if (NETWORK_CODE.test(String(error.code))) return storeError('unavailable', cause);

  const diagnosis = server.dialect.diagnose(error);
  if (!diagnosis) return cause;

  const { failure, columnOrIndex, isExhausted } = diagnosis;

  if (failure === 'forbidden') return forbiddenByDatabase(cause);
  if (!target) return storeError(failure === 'value' && isQuery ? 'query' : failure, cause);
  if (target.isAutoIncrement && isExhausted) return outOfIds(target.schema, cause);

  return memberError(
    failure,
    columnOrIndex ? memberNamed(target, columnOrIndex) : undefined,
    cause,
  );
}
