import type { Class, Schema, TypeName } from '@resourcery/core';
import { extendsClass } from '@resourcery/core/internal';

import type { Values } from '../contract/store';
import type { Scalar } from '../query/filter';

/** An application's own sort key in the memory store. */
export interface MemorySortKey {
  readonly resource: Class;
  readonly name: string;
  readonly type: TypeName;
  /** Computes the sort key from a row's values, which are JSON forms keyed by property. */
  readonly value: (values: Values) => Scalar | null;
}

/** The options of `memoryStore`. */
export interface MemoryStoreOptions {
  /** The application's own filter operators. Each gets JSON forms, and is never given `null`. */
  readonly operators?: Readonly<Record<string, (value: Scalar, operand: Scalar) => boolean>>;
  readonly sortKeys?: readonly MemorySortKey[];
}

/** The sort key of this name that a class or one of its ancestors has. */
export function findSortKey(
  { sortKeys = [] }: MemoryStoreOptions,
  { model }: Schema,
  name: string,
): MemorySortKey | undefined {
  return sortKeys.find((key) => key.name === name && extendsClass(model, key.resource));
}
