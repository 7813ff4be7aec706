import type { InferredDeclarations } from '../declare/inferred';
import type { Class } from '../declare/options';
import { Deserializer } from '../deserialize/deserializer';
import { refuseModelProblems } from '../errors/model-error';
import { Serializer } from '../serialize/serializer';
import { Catalog } from './catalog';
import { checkClass } from './check-class';
import { collectDeclarations, type Collected } from './collect-declarations';
import type { AttributeSchema, FieldSchema, IdSchema, RelationshipSchema } from './members';
import type { Naming } from './naming';
import { MemberReflector } from './reflect-members';

/** One error from class-validator. */
export interface ClassValidatorError {
  readonly property: string;
  readonly constraints?: Readonly<Record<string, string>>;
  readonly children?: readonly ClassValidatorError[];
}

/** The options of a `Schema` or a `Registry`. */
export interface SchemaOptions {
  /** The naming convention for members in documents. By default they keep their property names. */
  naming?: Naming;
  /** class-validator's `validate`, to have its decorators checked on every write. */
  classValidator?: (
    instance: object,
    options: { forbidUnknownValues: boolean },
  ) => Promise<readonly ClassValidatorError[]>;
}

/**
 * Passed in place of options, to add a schema to an existing catalog. With `problems`, mistakes are
 * collected there instead of thrown.
 */
export class ReflectionContext implements SchemaOptions {
  declare naming?: Naming;

  constructor(
    readonly catalog: Catalog,
    readonly problems?: string[],
    readonly inferred?: InferredDeclarations,
  ) {}
}

/** A catalog that reflects each class when it is first met. */
export function openCatalog(options: SchemaOptions): Catalog {
  const catalog: Catalog = new Catalog(
    options,
    (model) => new Schema(model, new ReflectionContext(catalog)),
  );

  return catalog;
}

/** The reflected declarations of one class, with its serializer and deserializer. */
export class Schema<T extends object = object> {
  /** The type name in documents. */
  readonly type: string;
  readonly id!: IdSchema;
  readonly attributes: readonly AttributeSchema[];
  readonly relationships: readonly RelationshipSchema[];
  /** The attributes, then the relationships. */
  readonly fields: readonly FieldSchema[];

  /** @internal */
  readonly catalog: Catalog;
  /** @internal */
  readonly validators: Collected['validators'];
  /** @internal */
  readonly factories: Collected['factories'];

  readonly #byName = new Map<string, FieldSchema>();
  readonly #byProperty = new Map<string, IdSchema | FieldSchema>();
  #root: Schema | undefined;
  #serializer: unknown;
  #deserializer: unknown;

  /** Reflects a class. Throws a `ModelError` that lists every mistake in it. */
  constructor(
    readonly model: Class<T>,
    options: SchemaOptions = {},
  ) {
    if (typeof model !== 'function') {
      throw new TypeError(`A resource must be a class, not ${typeof model}. Check the import.`);
    }

    const context = options instanceof ReflectionContext ? options : undefined;
    const problems = context?.problems ?? [];
    const collected = collectDeclarations(model, problems, context?.inferred);

    this.catalog = context?.catalog ?? openCatalog(options);
    this.type = collected.type;
    this.validators = collected.validators;
    this.factories = collected.factories;

    const reflector = new MemberReflector(this, collected, problems);
    const attributes: AttributeSchema[] = [];
    const relationships: RelationshipSchema[] = [];

    for (const declaration of collected.fields.values()) {
      if (declaration.kind === 'id') this.id = reflector.id(declaration);
      else if (declaration.kind === 'attribute') attributes.push(reflector.attribute(declaration));
      else relationships.push(reflector.relationship(declaration));
    }

    this.attributes = attributes;
    this.relationships = relationships;
    this.fields = [...attributes, ...relationships];

    problems.push(...checkClass(this, collected));
    if (!context?.problems) refuseModelProblems(problems);

    this.#index();
    this.catalog.add(this);
  }

  /** Turns instances into documents. */
  get serializer(): Serializer<T> {
    return (this.#serializer ??= new Serializer<T>(this)) as Serializer<T>;
  }

  /** Turns documents into instances, and applies a client's input. */
  get deserializer(): Deserializer<T> {
    return (this.#deserializer ??= new Deserializer<T>(this)) as Deserializer<T>;
  }

  /** The topmost resource that this one extends, or itself. One root is one table. */
  get root(): Schema {
    return (this.#root ??= this.catalog.rootOf(this));
  }

  /** This schema, then those of the resources that extend it. */
  get family(): readonly Schema[] {
    return this.catalog.familyOf(this.model);
  }

  /** Finds an attribute or relationship by its name in documents. Hidden ones have none. */
  field(name: string): FieldSchema | undefined {
    return this.#byName.get(name);
  }

  /** Finds the id, an attribute or a relationship by its name in the class. */
  member(property: string): IdSchema | FieldSchema | undefined {
    return this.#byProperty.get(property);
  }

  #index(): void {
    if (this.id as IdSchema | undefined) this.#byProperty.set(this.id.property, this.id);

    for (const field of this.fields) {
      this.#byProperty.set(field.property, field);
      if (field.kind !== 'attribute' || !field.hidden) this.#byName.set(field.name, field);
    }
  }
}
