import { sameJson } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { ModelError } from '../errors/model-error';
import { idValueOf } from '../schema/ids';
import type { Properties } from '../schema/member-access';
import { placeOf, type AttributeSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import { encodeStored } from '../values/value-type';
import { blankInstance } from './blank';

/** The model's value for a stored JSON form. */
export function decodeAttribute({ type }: AttributeSchema, json: JsonValue): unknown {
  const { decode } = type.stored ?? type;

  return json !== null && decode ? decode(json) : json;
}

/** The JSON form of what an instance holds for an attribute. */
export function storedFormOf(attribute: AttributeSchema, instance: object): JsonValue {
  return encodeStored(attribute.type, attribute.access.getStored(instance) ?? null);
}

/** Loads one stored value into an instance, and throws if a setter has changed it on the way. */
export function restoreAttribute(
  attribute: AttributeSchema,
  instance: object,
  json: JsonValue,
): void {
  const { access } = attribute;
  const value = decodeAttribute(attribute, json);

  if (access.slot !== undefined) return access.setStored(instance, value);

  const fix = `Name the property that holds its value with the backing option, or give ${attribute.schema.model.name} a @Restore() method.`;

  try {
    if (!sameJson(storedFormOf(attribute, instance), json)) access.setStored(instance, value);
    if (sameJson(storedFormOf(attribute, instance), encodeStored(attribute.type, value))) return;
  } catch (cause) {
    throw Object.assign(new ModelError([`${placeOf(attribute)} failed to load. ${fix}`]), {
      cause,
    });
  }

  throw new ModelError([`${placeOf(attribute)} has a setter that changes a loaded value. ${fix}`]);
}

/** Rebuilds an instance from its id and the JSON forms of its attributes, keyed by property. */
export function restoreInstance(
  schema: Schema,
  id: string | undefined,
  stored: Readonly<Record<string, unknown>>,
): object {
  const { restore } = schema.factories;
  const idValue = id === undefined ? undefined : idValueOf(schema.id, id);
  const instance = restore ? undefined : blankInstance(schema);
  const values: Properties = { [schema.id.property]: idValue };

  if (instance && idValue !== undefined) schema.id.access.setStored(instance, idValue);

  for (const attribute of schema.attributes) {
    if (attribute.computed) continue;

    const json = (stored[attribute.property] ?? null) as JsonValue;

    if (instance) restoreAttribute(attribute, instance, json);
    else values[attribute.property] = decodeAttribute(attribute, json);
  }

  return instance ?? (restore?.(values) as object);
}
