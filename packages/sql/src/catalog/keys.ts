import type { JsonValue, Schema, ValueType } from '@resourcery/core';
import { VALUE_TYPES } from '@resourcery/core/internal';

// The one place that knows how an id relates to the columns of a key. Models have one-part ids.

/** Stores spell every id as text, so a numeric one is handled as a bigint is. */
export function idTypeOf(targets: readonly Schema[]): ValueType {
  const types = new Set(
    targets.map(({ id }) => (id.type.kind === 'integer' ? VALUE_TYPES.bigint : id.type)),
  );

  return types.size === 1 ? ([...types][0] as ValueType) : VALUE_TYPES.string;
}

/** The value that each column of a key holds for an id. */
export function splitId(id: string): readonly string[] {
  return [id];
}

/** The id that the values of a key's columns stand for. */
export function joinId(parts: readonly JsonValue[]): string | null {
  return onlyColumn(parts) as string | null;
}

/** The column of a key, for what needs a single one, such as a sequence or a range of ids. */
export function onlyColumn<Column>(key: readonly Column[]): Column {
  if (key.length !== 1) throw new TypeError('This needs a key of one column.');

  return key[0] as Column;
}
