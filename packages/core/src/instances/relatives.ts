import { isJsonObject } from '../documents/json';
import type { ResourceIdentifier } from '../documents/types';
import { requireIdText } from '../schema/ids';
import { placeOf, type RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';

function isIdValue(value: unknown): value is string | number | bigint {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}

/** Reads an identifier from a `{ type, id }` object or a `[type, id]` pair. */
export function parseIdentifier(value: unknown): ResourceIdentifier | undefined {
  const [type, id]: unknown[] = Array.isArray(value)
    ? (value as unknown[])
    : isJsonObject(value)
      ? [value.type, value.id]
      : [];

  return typeof type === 'string' && isIdValue(id) ? { type, id: String(id) } : undefined;
}

/** The schema of a relative, which comes from its instance. A bare identifier has none. */
export function schemaOfRelative(
  relationship: RelationshipSchema,
  value: unknown,
): Schema | undefined {
  if (typeof value !== 'object' || value === null) return undefined;

  const schema = relationship.schema.catalog.ofInstance(value);
  if (schema) return schema;

  // A plain object, such as another library's row, is taken to be of the relationship's only target
  // class.
  const [target, ...others] = relationship.targets;
  const isSingle = target && others.every((other) => target.family.includes(other));
  const isIdentifier = parseIdentifier(value) && !target?.member('type');

  return isSingle && !isIdentifier && !Array.isArray(value) ? target : undefined;
}

/** The identifier of a relative, in any of the forms that a relationship may hold. */
export function identifyRelative(
  relationship: RelationshipSchema,
  value: unknown,
): ResourceIdentifier {
  const schema = schemaOfRelative(relationship, value);

  const identifier = schema
    ? { type: schema.type, id: requireIdText(schema.id, value as object) }
    : parseIdentifier(value);

  if (!identifier) {
    throw new TypeError(
      `${placeOf(relationship)} holds something that is not a resource. Give it an instance of a decorated class, { type, id } or [type, id].`,
    );
  }

  return identifier;
}

/** A relationship's value as a list, for a to-one as for a to-many. */
export function listRelatives(relationship: RelationshipSchema, value: unknown): readonly object[] {
  if (value === null || value === undefined) return [];
  if (relationship.kind === 'to-one') return [value];
  if (Array.isArray(value)) return value as object[];
  if (typeof value === 'object' && Symbol.iterator in value) {
    return [...(value as Iterable<object>)];
  }

  throw new TypeError(`${placeOf(relationship)} is a to-many, so it must hold an array or a Set.`);
}
