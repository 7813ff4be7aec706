import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { constraintsOf, hasCollectionMethods } from '@resourcery/core/internal';

// Which of a model's own code runs on a read or a write, and which relationships that code reads.

/** Whether writing a field calls a setter, adder or remover. */
export function runsCode(field: FieldSchema): boolean {
  return field.kind === 'to-many' ? hasCollectionMethods(field) : field.access.hasSetter;
}

/** The relationships kept in private state, where no guard can stop them from looking empty. */
export function unguardedPaths({ relationships }: Schema): string[] {
  return relationships
    .filter(({ computed, access }) => !computed && access.slot === undefined)
    .map(({ property }) => property);
}

/** What a class's own code may read without declaring it. A to-one costs a single row. */
export function impliedPaths(schema: Schema): string[] {
  const toOnes = schema.relationships.filter(
    ({ kind, computed }) => kind === 'to-one' && !computed,
  );

  return [...toOnes.map(({ property }) => property), ...unguardedPaths(schema)];
}

/** What the class's validators and constraints say that they read. */
export function validatorPaths(schema: Schema): string[] {
  return [...schema.validators.values(), constraintsOf(schema).needs].flat();
}

/** Whether a change to a to-many has to go through the instance, because its code looks at it. */
export function isReadByModelCode(relationship: RelationshipSchema): boolean {
  return (
    runsCode(relationship) ||
    constraintsOf(relationship.schema).relationships.includes(relationship) ||
    validatorPaths(relationship.schema).some((path) => path.split('.')[0] === relationship.property)
  );
}
