import type { AttributeSchema, JsonValue } from '@resourcery/core';
import { checkAllText, sameJson, storedFormOf, ValueError } from '@resourcery/core/internal';

import { StoreError } from '../contract/store-error';
import { instanceFrom, type Entry } from './entry';

/** The model's own code may have produced the value, so it is checked like a client's. */
function checked(attribute: AttributeSchema, json: JsonValue): JsonValue {
  const { name, nullable, type } = attribute;

  if (json === null) {
    if (nullable) return null;

    throw new StoreError('required', `"${name}" must not be null.`, { member: attribute });
  }

  try {
    const value = (type.stored?.base ?? type).check(json);
    checkAllText(value);

    return value;
  } catch (error) {
    if (error instanceof ValueError) {
      throw new StoreError('value', `"${name}" ${error.message}.`, { member: attribute });
    }
    throw error;
  }
}

/** The attributes in which an entry's instance differs from its row: all that it has, if it is new. */
export function changedValues({ schema, row, existingInstance }: Entry): Record<string, JsonValue> {
  const values: Record<string, JsonValue> = {};
  let unmodified: object | undefined;

  for (const attribute of existingInstance ? schema.attributes : []) {
    if (attribute.computed) continue;

    const instance = existingInstance as object;

    // Left out of an insert, so that the column's own default applies.
    if (!row && attribute.access.getStored(instance) === undefined) continue;

    const json = storedFormOf(attribute, instance);

    if (row) {
      if (sameJson(json, row.values[attribute.property] ?? null)) continue;

      // Loading alone may have normalized the value, which is not a change.
      if (attribute.type.decode ?? schema.factories.restore ?? row.instantiate) {
        if (sameJson(json, storedFormOf(attribute, (unmodified ??= instanceFrom(schema, row))))) {
          continue;
        }
      }
    }

    values[attribute.property] = checked(attribute, json);
  }

  return values;
}
