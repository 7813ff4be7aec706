import type { ValueType } from '@resourcery/core';

import type { ColumnInfo } from '../catalog/introspection';
import type { Codec } from '../codecs/codec';
import {
  NUMBER_DECODERS,
  storedKindOf,
  type NumberKind,
  type StoredKind,
} from '../codecs/decoders';

/** How a database stores one kind of value. */
export interface StoredType {
  /** The type that `createTables` gives its column. */
  readonly column: string;
  /** The codec for a column that exists, or `undefined` if that cannot hold the kind. */
  readonly codec: (column: ColumnInfo, type: ValueType) => Codec | undefined;
}

/** Every kind of value. A new kind does not compile until each dialect has its entry. */
export type TypeTable = Readonly<Record<StoredKind, StoredType>>;

/** How values of a type are kept in a column, or `undefined` if they cannot be. */
export function codecFor(types: TypeTable, type: ValueType, column: ColumnInfo): Codec | undefined {
  const kind = storedKindOf(type);
  const codec = types[kind].codec(column, type);
  if (codec || !column.acceptsAnyNumberType || !(kind in NUMBER_DECODERS)) return codec;

  const decimal = types.decimal.codec(column, type);

  return decimal && { ...decimal, decode: NUMBER_DECODERS[kind as NumberKind] };
}
