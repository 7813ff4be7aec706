import type { IdOptions, Target, Validator } from '../declare/options';
import { pointerTo } from '../documents/json';
import type { ValueType } from '../values/value-type';
import type { MemberAccess } from './member-access';
import type { Schema } from './schema';

/** What the id, attributes and relationships have in common. */
export interface MemberSchema {
  /** The schema that this member belongs to. A subclass has its own copy of inherited members. */
  readonly schema: Schema;
  /** The name in the class. */
  readonly property: string;
  /** The name in documents. */
  readonly name: string;
  /** @internal */
  readonly access: MemberAccess;
}

/** A class's id. */
export interface IdSchema extends MemberSchema {
  readonly kind: 'id';
  readonly type: ValueType;
  readonly generate: NonNullable<IdOptions['generate']>;
  readonly client: NonNullable<IdOptions['client']>;
}

/** What attributes and relationships have in common. */
export interface FieldSchemaBase extends MemberSchema {
  readonly description: string | undefined;
  readonly required: boolean;
  readonly readOnly: boolean;
  readonly immutable: boolean;
  /** Whether the class computes the value, so that no store keeps it. */
  readonly computed: boolean;
  /** Paths of the relationships that the member's own code reads. */
  readonly needs: readonly string[];
}

/** One attribute, with the defaults of its options applied. */
export interface AttributeSchema extends FieldSchemaBase {
  readonly kind: 'attribute';
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly unique: boolean;
  readonly writeOnly: boolean;
  readonly hidden: boolean;
  readonly sortable: boolean;
  readonly filterable: boolean;
  /** Whether filters may use regular expressions on it. */
  readonly matchable: boolean;
  /** @internal Whether its transform hides part of what is stored. */
  readonly masked: boolean;
  /** @internal */
  readonly validate: Validator<never> | undefined;
}

/** One relationship, with the defaults of its options applied. */
export interface RelationshipSchema extends FieldSchemaBase {
  readonly kind: 'to-one' | 'to-many';
  /** Every type that a relative may have, subclasses included. Empty if no target is declared. */
  readonly targets: readonly Schema[];
  readonly includable: boolean;
  readonly onDelete: 'restrict' | 'nullify' | 'cascade' | undefined;
  readonly linkage: 'always' | undefined;
  readonly replace: boolean;
  /** The relationship of `target` that points back, whichever side declared the pair. */
  inverseOn(target: Schema): RelationshipSchema | undefined;

  /** @internal */
  readonly declared: {
    readonly target?: Target;
    readonly inverse?: string;
    readonly readOnly?: boolean;
  };
  /** @internal */
  readonly methods: {
    readonly adder?: string;
    readonly extender?: string;
    readonly remover?: string;
  };
}

/** An attribute or a relationship. */
export type FieldSchema = AttributeSchema | RelationshipSchema;

/** Names a member for a message to the programmer: `Post.author`. */
export function placeOf(member: MemberSchema): string {
  return `${member.schema.model.name}.${member.property}`;
}

/** The JSON Pointer to a field of a document's primary resource. */
export function pointerToField({ kind, name }: FieldSchema): string {
  return pointerTo('/data', kind === 'attribute' ? 'attributes' : 'relationships', name);
}

/** Whether two members are one, given that each subclass has its own copy of what it inherits. */
export function isSameMember(one: MemberSchema | undefined, other: MemberSchema): boolean {
  return one?.property === other.property && one.schema.root === other.schema.root;
}

/** Whether the attribute appears in responses. */
export function isSerialized(attribute: AttributeSchema): boolean {
  return !attribute.hidden && !attribute.writeOnly;
}
