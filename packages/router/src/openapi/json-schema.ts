import type { JsonObject, JsonValue, ValueType } from '@resourcery/core';

/** A part of the description while it is being built. Undefined members are left out of its JSON. */
export interface Part {
  readonly [member: string]: JsonValue | Part | readonly Part[] | readonly string[] | undefined;
}

/** Any text. */
export const STRING: Part = { type: 'string' };

/** Any object. Type generators take one that does not say so to be empty. */
export const ANY_OBJECT: Part = { type: 'object', additionalProperties: true };

/** An object with these members. */
export function object(
  properties: Readonly<Record<string, Part | undefined>>,
  required: readonly string[] = [],
): Part {
  return { type: 'object', required: required.length > 0 ? required : undefined, properties };
}

/** A list. */
export function arrayOf(items: Part): Part {
  return { type: 'array', items };
}

/** Exactly this text. */
export function constant(value: string): Part {
  return { type: 'string', const: value };
}

/** One of some shapes that exclude each other. */
export function oneOf(shapes: readonly Part[]): Part {
  return shapes.length === 1 ? (shapes[0] as Part) : { oneOf: shapes };
}

/** The shape, or null. */
export function orNull(shape: Part): Part {
  const { type, enum: values } = shape as JsonObject;

  if (typeof type === 'string') {
    return {
      ...shape,
      type: [type, 'null'],
      enum: Array.isArray(values) ? [...values, null] : undefined,
    };
  }

  // A shape that says nothing allows null already.
  return Object.keys(shape).length === 0 ? shape : { oneOf: [shape, { type: 'null' }] };
}

/** The shape of a value type's JSON form. */
export function valueShape({ jsonSchema, element }: ValueType): Part {
  if (element) return { ...jsonSchema, items: valueShape(element) };

  return jsonSchema.type === 'object' ? { ...ANY_OBJECT, ...jsonSchema } : jsonSchema;
}

/** A query parameter. */
export function query(name: string, description: string | undefined, schema: Part = STRING): Part {
  return { name, in: 'query', description, schema };
}
