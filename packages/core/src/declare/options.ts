import type { TypeName } from '../values/value-type';
import type { MemberName, RelationshipName } from './names';

/** A class, whatever its constructor takes, even if that is private. */
export interface Class<T extends object = object> extends NewableFunction {
  readonly prototype: T;
}

/**
 * An attribute's type: a name, an enum, a list of allowed values, `[type]` for an array of that
 * type, or `() => Class` for a nested value object.
 */
export type AttributeType =
  | TypeName
  | (() => Class)
  | readonly string[]
  | readonly number[]
  | readonly [AttributeType]
  | { readonly [member: string]: string | number };

/** The part of the Standard Schema interface (Zod, Valibot, ArkType and others) that is used. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => StandardResult | Promise<StandardResult>;
  };
}

/** What a Standard Schema answers. */
export interface StandardResult {
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}

/** `false` or a message refuses the value; `true` or nothing accepts it. */
export type Verdict = boolean | string | undefined | void;

/** Checks one value. It is never given `null`. */
export type Validator<Value> = ((value: Value) => Verdict | Promise<Verdict>) | StandardSchema;

/** The options of `@IdAttribute`. */
export interface IdOptions {
  type?: 'string' | 'integer' | 'bigint' | 'uuid';
  /** Where new ids come from. Numbers default to `'increment'`, the others to `'uuid'`. */
  generate?: 'increment' | 'uuid' | (() => string | number | bigint);
  /** Whether a client may choose the id. The default is `'forbidden'`. */
  client?: 'forbidden' | 'allowed' | 'required';
  /** The property that holds the id behind a getter or method. */
  backing?: string;
}

/** The options that attributes and relationships share. */
export interface FieldOptions {
  /** The name in documents, where it is not the property's. */
  name?: string;
  description?: string;
  /** Must be given on create, and cannot be emptied. */
  required?: boolean;
  /** Clients cannot set it. */
  readOnly?: boolean;
  /** Clients can set it on create only. */
  immutable?: boolean;
  /** The property that holds the stored value behind an accessor. */
  backing?: string;
  /** Paths of the relationships that this member's getter, setter or adder reads. */
  needs?: readonly string[];
}

/** The options of `@Attribute`. */
export interface AttributeOptions<Value = never> extends FieldOptions {
  type?: AttributeType;
  /** Whether `null` is allowed. The default is the opposite of `required`. */
  nullable?: boolean;
  unique?: boolean;
  /** Accepted from clients and never sent. */
  writeOnly?: boolean;
  /** Stored, and absent from the API. */
  hidden?: boolean;
  validate?: Validator<Value>;
  /** Applies the property's class-transformer `@Type` and `@Transform`. */
  transform?: boolean;
  sortable?: boolean;
  /** `{ match: true }` also allows regular expressions. */
  filterable?: boolean | { match: boolean };
}

/** Gives a relationship's class, base class or list of classes. */
export type Target<T extends object = object> = () => Class<T> | readonly Class[];

/** The options of `@ToOne`. */
export interface ToOneOptions<T extends object = object> extends FieldOptions {
  /** The property of the target that points back. */
  inverse?: RelationshipName<T>;
  /** `false` keeps it out of `include`. */
  includable?: boolean;
  /** What happens to the rows that point at a deleted one. Either side may say it. */
  onDelete?: 'restrict' | 'nullify' | 'cascade';
}

/** The options of `@ToMany`. */
export interface ToManyOptions<T extends object = object> extends ToOneOptions<T> {
  /** Sends the members' identifiers even when they are not included. */
  linkage?: 'always';
  /** `false` lets clients add and remove members, but not replace them all. */
  replace?: boolean;
}

/** The options of `@Validate`. */
export interface ValidateOptions {
  /** Paths of the to-many relationships that the method reads. */
  needs?: readonly string[];
}

/** What `defineResource` takes: the decorators' arguments, by property name. */
export interface ResourceDefinition<T extends object> {
  type?: string;
  /** The id's property, `id` unless `property` says otherwise, and its options. */
  id?: IdOptions & { property?: MemberName<T> };
  attributes?: { [Key in keyof T]?: AttributeOptions<NonNullable<T[Key]>> };
  toOne?: { [Key in keyof T]?: ToOneOptions & { target?: Target } };
  toMany?: { [Key in keyof T]?: ToManyOptions & { target?: Target } };
  /** For each member, the name of the method that writes it. So too the next three. */
  setters?: { [Key in keyof T]?: MemberName<T> };
  adders?: { [Key in keyof T]?: MemberName<T> };
  extenders?: { [Key in keyof T]?: MemberName<T> };
  removers?: { [Key in keyof T]?: MemberName<T> };
  /** The methods that check a whole instance. */
  validate?: { [Key in keyof T]?: ValidateOptions };
  /** What `@Constructor` marks. */
  construct?: (fields: Partial<T>) => T | Promise<T>;
  /** What `@Restore` marks. */
  restore?: (values: Partial<T>) => T;
}
