import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  hasInstanceValidation,
  listRelatives,
  Problems,
  validateInstance,
} from '@resourcery/core/internal';
import { loadPath, type Entry, type UnitOfWork } from '@resourcery/store/internal';

import { impliedPaths, runsCode, unguardedPaths, validatorPaths } from '../model/model-code';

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

/** Throws what the model's setters objected to or, if nothing, what its validators do. */
export async function validate(
  schema: Schema,
  instance: object,
  problems = new Problems(),
): Promise<void> {
  problems.throwIfAny();

  await validateInstance(schema, instance, problems);

  problems.throwIfAny();
}
