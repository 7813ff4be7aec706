import type { RelationshipSchema, Schema, ValueType } from '@resourcery/core';
import { memoize } from '@resourcery/core/internal';

import type { Branch, Column, Filter, Scalar } from './filter';

/** One of the application's own sort keys, which the store knows by name. */
export interface CustomSort {
  readonly kind: 'custom';
  readonly schema: Schema;
  readonly name: string;
  readonly type: ValueType;
}

/** One key of an order. Null is the greatest value. */
export interface SortKey {
  /** The to-ones that lead to the value. A relative that is absent or fails its filter gives null. */
  readonly path: readonly ({ readonly relationship: RelationshipSchema } & Branch)[];
  readonly by: Column | CustomSort;
  readonly descending: boolean;
}

/**
 * A place in an order: one value for each sort key, in its JSON form. A datetime may carry more
 * digits than a millisecond, where the database does.
 */
export type Position = readonly (Scalar | null)[];

/** Asks for the rows of a type and of its subclasses. */
export interface Query {
  readonly schema: Schema;
  readonly filter: Filter;
  /** Ends with the id, so that the order is total. */
  readonly sort: readonly SortKey[];
  readonly offset?: number;
  readonly limit?: number;
  /** Only the rows that sort strictly after this place. */
  readonly after?: Position;
  /** Only the rows that sort strictly before this place. */
  readonly before?: Position;
  /** Asks for each row's `position`. */
  readonly withPositions?: boolean;
  /** Keeps other transactions from changing the rows until this one ends. */
  readonly lock?: boolean;
}

/** Asks for the relatives of many parents at once, where the parents have no foreign key. */
export interface RelatedQuery extends Pick<Query, 'schema' | 'filter' | 'sort'> {
  readonly relationship: RelationshipSchema;
  /** There may be more of them than a database allows parameters. */
  readonly parentIds: readonly string[];
  /** At most this many relatives for each parent, the first in the order. */
  readonly limitEach?: number;
  /** At most this many pairs in all. The caller discards a result that reaches it. */
  readonly limit?: number;
}

const idOrderOf = memoize((schema: Schema): readonly SortKey[] =>
  Object.freeze([{ path: [], by: schema.id, descending: false }]),
);

/** Completes an order with the id, which breaks ties. */
export function totalOrder(schema: Schema, keys: readonly SortKey[] = []): readonly SortKey[] {
  const last = keys.findIndex(({ path, by }) => path.length === 0 && by.kind === 'id');
  if (last !== -1) return keys.slice(0, last + 1);

  return keys.length === 0 ? idOrderOf(schema) : [...keys, ...idOrderOf(schema)];
}
