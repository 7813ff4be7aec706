import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { placeOf } from '@resourcery/core/internal';

/** Lists the reasons why these schemas cannot be stored. */
export function checkStorable(schemas: readonly Schema[]): string[] {
  const stored = new Set(schemas);

  return schemas.flatMap((schema) => [
    ...checkTypes(schema),
    ...schema.relationships.flatMap((relationship) => [...checkRelationship(relationship, stored)]),
    ...(schema.root === schema ? checkHierarchy(schema) : []),
  ]);
}

/**
 * Reports the stored members that have no known type, since their values could not be validated.
 */
export function* checkTypes({ id, attributes }: Schema): Iterable<string> {
  if (id.type.kind === 'unknown') {
    yield `${placeOf(id)} has an unknown type. Write @IdAttribute({ type: 'integer' }), or 'bigint', 'uuid' or 'string'.`;
  }

  for (const attribute of attributes) {
    if (attribute.type.kind === 'unknown' && !attribute.computed) {
      yield `${placeOf(attribute)} has an unknown type, since the compiler recorded none. Name it, as in @Attribute({ type: 'string' }).`;
    }
  }
}

function* checkRelationship(
  relationship: RelationshipSchema,
  stored: ReadonlySet<Schema>,
): Iterable<string> {
  const { kind, targets, required, computed } = relationship;
  const place = placeOf(relationship);

  if (targets.length === 0) yield `${place} has no target. Name it, as in (() => Class).`;
  if (computed) return;

  for (const target of targets) {
    const onDelete = relationship.onDelete ?? relationship.inverseOn(target)?.onDelete;

    if (!stored.has(target)) {
      yield `${place} points at ${target.model.name}, which is not stored. Make it a getter that gives { type, id }.`;
    }

    if (kind === 'to-one' && required && onDelete === 'nullify') {
      yield `${place} is required, so onDelete cannot be 'nullify'. Use 'restrict' or 'cascade'.`;
    }
  }
}

function columnTypeOf(field: FieldSchema): string {
  return field.kind === 'attribute'
    ? field.type.kind
    : `${field.kind} ${field.targets[0]?.root.type}`;
}

/** The classes of one hierarchy share a table, and so a column for each property. */
function* checkHierarchy(root: Schema): Iterable<string> {
  const byProperty = new Map<string, FieldSchema>();

  for (const schema of root.family) {
    if (schema.id.type.kind !== root.id.type.kind) {
      yield `${placeOf(schema.id)} has another type than ${placeOf(root.id)}. A subclass must keep its parent's id.`;
    }

    for (const field of schema.fields.filter(({ computed }) => !computed)) {
      const first = byProperty.get(field.property) ?? field;

      byProperty.set(field.property, first);

      if (columnTypeOf(first) !== columnTypeOf(field)) {
        yield `${placeOf(first)} and ${placeOf(field)} share a column but differ in type. Rename one property.`;
      }
    }
  }
}
