import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import {
  constraintsOf,
  hasInstanceValidation,
  hasMembershipCode,
  listRelatives,
} from '@resourcery/core/internal';
import { loadPath, type Entry, type UnitOfWork } from '@resourcery/store/internal';

/** Whether writing a field calls a setter, adder or remover. */
export function runsCode(field: FieldSchema): boolean {
  return field.kind === 'to-many' ? hasMembershipCode(field) : field.access.hasSetter;
}

/** The relationships kept in private state, where no guard can stop them from looking empty. */
export function unguardedPaths({ relationships }: Schema): string[] {
  return relationships
    .filter(({ computed, access }) => !computed && access.slot === undefined)
    .map(({ property }) => property);
}

/** What a class's own code may read without declaring it. A to-one costs a single row. */
function impliedPaths(schema: Schema): string[] {
  const toOnes = schema.relationships.filter(
    ({ kind, computed }) => kind === 'to-one' && !computed,
  );

  return [...toOnes.map(({ property }) => property), ...unguardedPaths(schema)];
}

function validatorPaths(schema: Schema): string[] {
  return [...schema.validators.values(), constraintsOf(schema).needs].flat();
}

/** Whether a change to a to-many has to go through the instance, because its code looks at it. */
export function isWatched(relationship: RelationshipSchema): boolean {
  return (
    runsCode(relationship) ||
    constraintsOf(relationship.schema).relationships.includes(relationship) ||
    validatorPaths(relationship.schema).some((path) => path.split('.')[0] === relationship.property)
  );
}

/** Loads what an instance's validators read. */
export async function loadForValidation(unit: UnitOfWork, entry: Entry): Promise<void> {
  if (!hasInstanceValidation(entry.schema)) return;

  for (const path of [...impliedPaths(entry.schema), ...validatorPaths(entry.schema)]) {
    await loadPath(unit, [entry], path);
  }
}

/**
 * Loads what the class's code reads when these values, keyed by property, are written: into the
 * stored resource if there is one, and into the relatives that are coming in.
 */
export async function loadForWrite(
  unit: UnitOfWork,
  schema: Schema,
  entry: Entry | undefined,
  values: Readonly<Record<string, unknown>>,
): Promise<void> {
  const written = schema.fields.filter(({ property }) => values[property] !== undefined);
  const paths = [...validatorPaths(schema), ...written.flatMap(({ needs }) => needs)];

  for (const field of written) {
    if (field.kind === 'attribute' || !runsCode(field)) continue;

    paths.push(...field.targets.flatMap(impliedPaths).map((path) => `${field.property}.${path}`));
  }

  if (entry) {
    const implied =
      hasInstanceValidation(schema) || written.some(runsCode)
        ? impliedPaths(schema)
        : unguardedPaths(schema);

    for (const path of new Set([...implied, ...paths])) await loadPath(unit, [entry], path);
  }

  for (const [first = '', ...rest] of paths.map((path) => path.split('.'))) {
    const relationship = schema.member(first) as RelationshipSchema;
    const incoming = listRelatives(relationship, values[first]).flatMap(
      (relative) => unit.entries.ofInstance(relative) ?? [],
    );

    if (rest.length > 0) await loadPath(unit, incoming, rest.join('.'));
  }
}
