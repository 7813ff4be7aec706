import { getOrCreate } from '../cache';
import type { Class } from '../declare/options';
import { declaredSubclassesOf, lineageOf, ownDeclarations } from '../declare/recorder';
import { ModelError } from '../errors/model-error';
import { placeOf, type RelationshipSchema } from './members';
import type { Schema, SchemaOptions } from './schema';

/** Whether a class is `base` or one of its subclasses. */
export function extendsClass(model: Class, base: Class): boolean {
  return model === base || Object.prototype.isPrototypeOf.call(base, model);
}

/** The classes that a relationship's target gives, or `undefined` if it gives anything else. */
export function targetClassesOf(relationship: RelationshipSchema): Class[] | undefined {
  const { target } = relationship.declared;
  if (!target) return [];

  // The class was passed instead of `() => Class`, and calling it would throw.
  if (Object.getOwnPropertyDescriptor(target, 'prototype')?.writable === false) return undefined;

  const classes: unknown[] = [target()].flat();

  return classes.every((model) => typeof model === 'function') ? classes : undefined;
}

function hasId(model: Class): boolean {
  return lineageOf(model).some((ancestor) =>
    ownDeclarations(ancestor)?.members.some((member) => member.kind === 'id'),
  );
}

/**
 * A set of schemas that may refer to each other. A registry's catalog is closed: it has only the
 * listed classes. A standalone schema's is open, and reflects each class on first use.
 */
export class Catalog {
  private readonly byClass = new Map<Class, Schema>();
  private readonly byPrototype = new WeakMap<object, Schema>();
  private readonly targets = new Map<RelationshipSchema, readonly Schema[]>();
  private readonly inverses = new Map<
    RelationshipSchema,
    Map<Schema, RelationshipSchema | undefined>
  >();
  private readonly families = new Map<Class, Schema[]>();

  private last: Schema | undefined;

  constructor(
    readonly options: SchemaOptions,
    /** Reflects a class that is not known yet. A closed catalog has no such function. */
    private readonly reflect?: (model: Class) => Schema,
  ) {}

  get schemas(): Schema[] {
    return [...this.byClass.values()];
  }

  add(schema: Schema): void {
    this.byClass.set(schema.model, schema);

    for (const ancestor of lineageOf(schema.model)) {
      const family = getOrCreate(this.families, ancestor, () => []);

      if (ancestor === schema.model) family.unshift(schema);
      else family.push(schema);
    }
  }

  ofClass(model: Class): Schema | undefined {
    const known = this.byClass.get(model);
    if (known || !this.reflect) return known;

    return ownDeclarations(model) && hasId(model) ? this.reflect(model) : undefined;
  }

  /** The schema of an instance's class or, for a proxy or mock, of its nearest known ancestor. */
  ofInstance(instance: object): Schema | undefined {
    // Consecutive instances usually have the same class, and this test is far quicker than the
    // look-up.
    if (this.last && instance.constructor === this.last.model) return this.last;

    return (this.last = this.lookUp(instance));
  }

  private lookUp(instance: object): Schema | undefined {
    const prototype = Object.getPrototypeOf(instance) as object | null;
    if (prototype === null) return undefined;

    let schema = this.byPrototype.get(prototype);
    if (schema) return schema;

    schema = this.ofClass(prototype.constructor) ?? this.lookUp(prototype);
    if (schema) this.byPrototype.set(prototype, schema);

    return schema;
  }

  /** The schemas of a class and of all its subclasses, the class's own first. */
  familyOf(model: Class): readonly Schema[] {
    for (const member of [model, ...declaredSubclassesOf(model)]) this.ofClass(member);

    return this.families.get(model) ?? [];
  }

  /** The topmost resource that a schema extends, or the schema itself. */
  rootOf(schema: Schema): Schema {
    for (const ancestor of lineageOf(schema.model)) {
      const root = this.byClass.get(ancestor);
      if (root) return root;
    }

    return schema;
  }

  targetsOf(relationship: RelationshipSchema): readonly Schema[] {
    return getOrCreate(this.targets, relationship, () => {
      const classes = targetClassesOf(relationship);

      if (!classes && this.reflect) {
        throw new ModelError([
          `${placeOf(relationship)} has a target that gives no class. Write it as () => Class, and check the import.`,
        ]);
      }

      return [...new Set((classes ?? []).flatMap((model) => this.familyOf(model)))];
    });
  }

  inverseOf(relationship: RelationshipSchema, target: Schema): RelationshipSchema | undefined {
    const known = getOrCreate(this.inverses, relationship, () => new Map());

    if (!known.has(target)) {
      const { inverse } = relationship.declared;

      const pointsBack = (other: RelationshipSchema): boolean =>
        inverse === undefined
          ? other.declared.inverse === relationship.property &&
            other.targets.includes(relationship.schema)
          : other.property === inverse;

      known.set(target, target.relationships.find(pointsBack));
    }

    return known.get(target);
  }
}
