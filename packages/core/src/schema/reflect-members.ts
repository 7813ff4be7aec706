import type { FieldOptions } from '../declare/options';
import { isMasked } from '../values/masking';
import { declaredType, reflectedType, VALUE_TYPES } from '../values/resolve-type';
import { unknownType } from '../values/structures';
import { transformedType } from '../values/transformed';
import type { ValueType } from '../values/value-type';
import type { Collected, DeclarationOf } from './collect-declarations';
import { MemberAccess } from './member-access';
import type { AttributeSchema, FieldSchemaBase, IdSchema, RelationshipSchema } from './members';
import { applyNaming } from './naming';
import type { Schema } from './schema';

const ID_TYPES: readonly string[] = ['string', 'integer', 'bigint', 'uuid'];
const UNORDERED_TYPES: readonly string[] = ['json', 'array', 'object', 'unknown'];

/** Turns one class's declarations into member schemas. Mistakes are added to `problems`. */
export class MemberReflector {
  constructor(
    private readonly schema: Schema,
    private readonly collected: Collected,
    private readonly problems: string[],
  ) {}

  id({ property, options, designType }: DeclarationOf<'id'>): IdSchema {
    const typeName = options.type ?? (options.generate === 'increment' ? 'integer' : undefined);
    let type = designType === Number ? VALUE_TYPES.integer : reflectedType(designType);

    if (typeName !== undefined && ID_TYPES.includes(typeName)) {
      type = VALUE_TYPES[typeName];
    } else if (typeName !== undefined) {
      this.report(property, `has an unknown id type. Use one of: ${ID_TYPES.join(', ')}.`);
    } else if (!ID_TYPES.includes(type.kind)) {
      type = options.generate === 'uuid' ? VALUE_TYPES.uuid : unknownType;
    }

    const defaultGenerate =
      type.kind === 'integer' || type.kind === 'bigint' ? 'increment' : 'uuid';
    const { generate = defaultGenerate, client = 'forbidden' } = options;

    if (typeof generate !== 'function' && generate !== defaultGenerate) {
      this.report(
        property,
        `cannot be generated that way. Use '${defaultGenerate}' or a function.`,
      );
    }

    const access = this.accessTo(property, options.backing);

    return {
      kind: 'id',
      schema: this.schema,
      property,
      name: 'id',
      access,
      type,
      generate,
      client,
    };
  }

  attribute(declaration: DeclarationOf<'attribute'>): AttributeSchema {
    const { property, options } = declaration;
    const { writeOnly = false, hidden = false } = options;

    // With both @Constructor and @Restore, an attribute can be stored although it has only a
    // getter.
    const { construct, restore } = this.collected.factories;
    const isSetByFactories = Boolean(construct && restore && options.immutable);

    const base = this.field(property, options, isSetByFactories);
    const type = this.attributeType(declaration);
    const masked = isMasked(type, this.schema.model, property);
    const isQueryable = !base.computed && !writeOnly && !hidden;
    const { filterable = !masked, sortable = !masked } = options;

    return {
      ...base,
      kind: 'attribute',
      type,
      nullable: options.nullable ?? !base.required,
      unique: options.unique ?? false,
      writeOnly,
      hidden,
      sortable: isQueryable && sortable && !UNORDERED_TYPES.includes(type.kind),
      filterable: isQueryable && filterable !== false,
      matchable: typeof filterable === 'object' && filterable.match,
      masked,
      validate: options.validate,
    };
  }

  relationship(declaration: DeclarationOf<'to-one' | 'to-many'>): RelationshipSchema {
    const { kind, property, options, target } = declaration;
    const { adder, extender, remover } = this.collected.writers.get(property) ?? {};
    const { catalog } = this.schema;

    const relationship: RelationshipSchema = {
      ...this.field(property, options, Boolean(adder ?? extender ?? remover)),
      kind,
      includable: options.includable ?? true,
      onDelete: options.onDelete,
      linkage: options.linkage,
      replace: options.replace ?? true,
      declared: { target, inverse: options.inverse, readOnly: options.readOnly },
      methods: { adder, extender, remover },

      // Resolved on first use, when classes in files that import each other all exist.
      get targets(): readonly Schema[] {
        return catalog.targetsOf(relationship);
      },

      inverseOn: (other) => catalog.inverseOf(relationship, other),
    };

    return relationship;
  }

  private field(property: string, options: FieldOptions, hasOtherWriter: boolean): FieldSchemaBase {
    const access = this.accessTo(property, options.backing);
    const computed = !access.isWritable && access.slot === undefined && !hasOtherWriter;

    // A getter with a backing property and no setter is stored, but read-only.
    const isGetterOnly = !access.isWritable && !hasOtherWriter && !options.immutable;

    return {
      schema: this.schema,
      property,
      name: options.name ?? applyNaming(property, this.schema.catalog.options.naming),
      access,
      description: options.description,
      required: options.required ?? false,
      readOnly: computed || isGetterOnly || (options.readOnly ?? false),
      immutable: options.immutable ?? false,
      computed,
      needs: options.needs ?? [],
    };
  }

  private accessTo(property: string, backing: string | undefined): MemberAccess {
    const setter = this.collected.writers.get(property)?.setter;

    return new MemberAccess(this.schema.model, property, backing, setter);
  }

  private attributeType({ property, options, designType }: DeclarationOf<'attribute'>): ValueType {
    const type =
      options.type === undefined ? reflectedType(designType) : declaredType(options.type);

    if (!type) {
      const given = typeof options.type === 'string' ? ` "${options.type as string}"` : '';

      this.report(
        property,
        `has an unknown type${given}. Use one of ${Object.keys(VALUE_TYPES).join(', ')}; ` +
          'an enum or list of only strings or only numbers; [type]; or () => Class.',
      );

      return unknownType;
    }

    if (!options.transform) return type;

    // The reflected class is the result of @Transform, so the type of the JSON form is unknown.
    const isReflectedClass = options.type === undefined && type.kind === 'object';

    return transformedType(isReflectedClass ? unknownType : type, this.schema.model, property);
  }

  private report(property: string, problem: string): void {
    this.problems.push(`${this.schema.model.name}.${property} ${problem}`);
  }
}
