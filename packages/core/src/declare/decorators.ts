/* eslint-disable prefer-rest-params -- a rest parameter would show in each public signature */

import type { Unchecked } from './names';
import type {
  AttributeOptions,
  Class,
  IdOptions,
  Target,
  ToManyOptions,
  ToOneOptions,
  ValidateOptions,
} from './options';
import { requireParentheses } from './parentheses';
import { recordMember, recordResource, type MemberMark } from './recorder';

/** Decorates a member of an `Owner`, as a legacy or as a standard decorator. */
export interface MemberDecorator<Owner = object> {
  (target: Owner, property: string | symbol, descriptor?: PropertyDescriptor): void;
  (
    value: unknown,
    context: { readonly kind: string; addInitializer(run: (this: Owner) => void): void },
  ): void;
}

/** A class that has the member, unless the name is unchecked. */
export type Having<Member extends string> = Member extends Unchecked
  ? object
  : Record<Member, unknown>;

function memberDecorator(
  name: string,
  given: IArguments,
  mark: MemberMark,
): MemberDecorator<unknown> {
  requireParentheses(name, given);

  return (target: unknown, keyOrContext: unknown): void => recordMember(mark, target, keyOrContext);
}

function relationshipMark(
  kind: 'to-one' | 'to-many',
  targetOrOptions: unknown,
  options: object | undefined,
): MemberMark {
  return typeof targetOrOptions === 'function'
    ? { kind, target: targetOrOptions as Target, options: options ?? {} }
    : { kind, target: undefined, options: targetOrOptions ?? options ?? {} };
}

/** Names a class's resource type. The default is the class's own name. */
export function Resource(type?: string): (model: Class, context?: unknown) => void {
  requireParentheses('Resource', arguments);

  return (model) => recordResource(model, type);
}

/** Marks the field, getter or method that holds the id. */
export function IdAttribute(options: IdOptions = {}): MemberDecorator {
  return memberDecorator('IdAttribute', arguments, { kind: 'id', options });
}

/** Marks an attribute. A getter or method with no setter is computed and read-only. */
export function Attribute<Value = never>(options: AttributeOptions<Value> = {}): MemberDecorator {
  return memberDecorator('Attribute', arguments, { kind: 'attribute', options });
}

/** Marks a relationship to one resource. The target can be left out for serializing alone. */
export function ToOne<T extends object = object>(
  target?: Target<T> | ToOneOptions,
  options?: ToOneOptions<NoInfer<T>>,
): MemberDecorator {
  return memberDecorator('ToOne', arguments, relationshipMark('to-one', target, options));
}

/** Marks a relationship to many resources. The target can be left out for serializing alone. */
export function ToMany<T extends object = object>(
  target?: Target<T> | ToManyOptions,
  options?: ToManyOptions<NoInfer<T>>,
): MemberDecorator {
  return memberDecorator('ToMany', arguments, relationshipMark('to-many', target, options));
}

/** Marks the method that writes a member. */
export function Setter<Member extends string>(member: Member): MemberDecorator<Having<Member>> {
  return memberDecorator('Setter', arguments, { kind: 'setter', member });
}

/** Marks the method that adds one resource to a to-many. */
export function Adder<Member extends string>(member: Member): MemberDecorator<Having<Member>> {
  return memberDecorator('Adder', arguments, { kind: 'adder', member });
}

/** Marks the method that adds a list of resources to a to-many. */
export function Extender<Member extends string>(member: Member): MemberDecorator<Having<Member>> {
  return memberDecorator('Extender', arguments, { kind: 'extender', member });
}

/** Marks the method that removes one resource from a to-many. */
export function Remover<Member extends string>(member: Member): MemberDecorator<Having<Member>> {
  return memberDecorator('Remover', arguments, { kind: 'remover', member });
}

/**
 * Marks the static method that creates an instance from a client's fields, relatives resolved.
 * Fields that it does not read are set afterwards in the usual way.
 */
export function Constructor(): MemberDecorator {
  return memberDecorator('Constructor', arguments, { kind: 'construct' });
}

/** Marks the static method that rebuilds an instance from its stored id and attributes. */
export function Restore(): MemberDecorator {
  return memberDecorator('Restore', arguments, { kind: 'restore' });
}

/** Marks a method that checks the whole instance once a write is applied. */
export function Validate(options: ValidateOptions = {}): MemberDecorator {
  return memberDecorator('Validate', arguments, { kind: 'validate', needs: options.needs ?? [] });
}
