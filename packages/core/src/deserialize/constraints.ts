import { memoize } from '../cache';
import { isObject } from '../documents/json';
import { isPending } from '../instances/pending-values';
import { currentRelatives } from '../instances/collections';
import { isUnloaded, withUnloadedAsEmpty } from '../instances/unloaded';
import type { RelationshipSchema } from '../schema/members';
import type { ClassValidatorError, Schema } from '../schema/schema';
import { entriesOf } from '../values/content';

/** Without this option class-validator fails every class that has none of its decorators. */
export const CLASS_VALIDATOR_OPTIONS = { forbidUnknownValues: false };

/** What class-validator's decorators on one class look at. */
export interface Constraints {
  /** The relationships that have constraints of their own. They are checked only when loaded. */
  readonly relationships: readonly RelationshipSchema[];
  /** The paths to load first: what conditions read, and what constrained getters need. */
  readonly needs: readonly string[];
}

/**
 * Core does not import class-validator, so it watches what that reads from an empty instance.
 * test/values/library-internals.test.ts fails if class-validator comes to read differently.
 */
function findConstraints(schema: Schema): Constraints {
  const { classValidator } = schema.catalog.options;
  if (!classValidator) return { relationships: [], needs: [] };

  const reads: { property: string; isValidated: boolean }[] = [];

  const probe = new Proxy(Object.create(schema.model.prototype) as object, {
    get(_, property: string): unknown {
      const read = { property, isValidated: false };

      reads.push(read);

      if (property === 'constructor') return schema.model;
      if (schema.member(property)?.kind !== 'to-many') return undefined;

      // class-validator asks of each value that it validates whether it is a promise.
      return new Proxy([], {
        getPrototypeOf(): object {
          read.isValidated = true;

          return Array.prototype as object;
        },
      });
    },
  });

  const options = { ...CLASS_VALIDATOR_OPTIONS, skipMissingProperties: true };
  let isComplete: boolean;

  try {
    classValidator(probe, options).catch(() => undefined);
    isComplete = reads.length > 0;
  } catch {
    // A condition failed on the empty instance, so the members after it are unknown.
    isComplete = false;
  }

  const fields = schema.fields.filter(
    ({ property }) => !isComplete || reads.some((read) => read.property === property),
  );

  const conditions = reads
    .filter(
      ({ property, isValidated }) => !isValidated && schema.member(property)?.kind === 'to-many',
    )
    .map(({ property }) => property);

  return {
    relationships: schema.relationships.filter((one) => fields.includes(one) && !one.computed),
    needs: [...conditions, ...fields.flatMap(({ computed, needs }) => (computed ? needs : []))],
  };
}

/** What class-validator's decorators on a class look at. */
export const constraintsOf = memoize(findConstraints);

/** The instance, and the relatives that `@ValidateNested` may reach, with their constrained relationships. */
function reachableInstances(
  schema: Schema,
  instance: object,
): Map<object, readonly RelationshipSchema[]> {
  const reached = new Map([[instance, constraintsOf(schema).relationships]]);

  for (const [parent, relationships] of reached) {
    for (const relationship of relationships.filter((one) => !isUnloaded(one, parent))) {
      for (const relative of currentRelatives(relationship, parent)) {
        const ownSchema = schema.catalog.ofInstance(relative);

        if (ownSchema) reached.set(relative, constraintsOf(ownSchema).relationships);
      }
    }
  }

  return reached;
}

/** The resource that a validation error is about, and the path inside it. */
interface FindingLocation {
  readonly schema: Schema;
  readonly resource: object;
  readonly prefix: string;
}

function withoutPending(
  errors: readonly ClassValidatorError[],
  parent: unknown,
  outer: FindingLocation,
): ClassValidatorError[] {
  const ownSchema = isObject(parent) ? outer.schema.catalog.ofInstance(parent) : undefined;
  const place = ownSchema ? { schema: ownSchema, resource: parent as object, prefix: '' } : outer;
  const { schema, resource, prefix } = place;
  const parts = new Map(isObject(parent) && !ownSchema ? entriesOf(parent) : []);

  return errors.flatMap(({ property, constraints, children = [] }) => {
    const path = prefix + property;
    const relationship = schema.relationships.find((one) => one.property === path);

    if (relationship ? isUnloaded(relationship, resource) : isPending(schema, resource, path)) {
      return [];
    }

    const part: unknown = ownSchema ? Reflect.get(resource, property) : parts.get(property);
    const inner = withoutPending(children, part, { ...place, prefix: `${path}.` });

    return { property, constraints, children: inner };
  });
}

/**
 * Runs class-validator, and drops its errors about values that are not loaded or not yet generated.
 */
export async function checkConstraints(
  schema: Schema,
  instance: object,
): Promise<ClassValidatorError[]> {
  const { classValidator } = schema.catalog.options;
  if (!classValidator) return [];

  const errors = await withUnloadedAsEmpty(reachableInstances(schema, instance), () =>
    classValidator(instance, CLASS_VALIDATOR_OPTIONS),
  );

  return withoutPending(errors, instance, { schema, resource: instance, prefix: '' });
}
