import 'reflect-metadata';

import { ModelError } from '../errors/model-error';
import type { AttributeOptions, Class, IdOptions, Target, ToManyOptions } from './options';

// Standard decorators get a metadata object only where this symbol exists, and Node 20 lacks it.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));
const DECLARATIONS = Symbol.for('resourcery.declarations');

/** The ways in which a method can write another member. */
export type WriterRole = 'setter' | 'adder' | 'extender' | 'remover';

/** The kind and arguments of one decorator on a member. */
export type MemberMark =
  | { kind: 'id'; options: IdOptions }
  | { kind: 'attribute'; options: AttributeOptions }
  | { kind: 'to-one' | 'to-many'; target: Target | undefined; options: ToManyOptions }
  | { kind: WriterRole; member: string }
  | { kind: 'validate'; needs: readonly string[] }
  | { kind: 'construct' | 'restore'; factory?: (values: never) => unknown };

/** A decorator's arguments, and the member that it is on. */
export type MemberDeclaration = MemberMark & { property: string; designType?: unknown };

/** One class's own declarations, without those that it inherits. */
export interface Declarations {
  isResource?: boolean;
  type?: string;
  readonly members: MemberDeclaration[];
}

/** Kept outside the decorator metadata, so that declaring a subclass never changes its parent's. */
const subclasses = new WeakMap<object, Class[]>();

/** The record kept on a class or, under standard decorators, on its metadata object. */
export function declarationsOn(metadataOwner: object): Declarations {
  if (!Reflect.hasOwnMetadata(DECLARATIONS, metadataOwner)) {
    Reflect.defineMetadata(DECLARATIONS, { members: [] }, metadataOwner);
  }

  return Reflect.getOwnMetadata(DECLARATIONS, metadataOwner) as Declarations;
}

/** What a class declares itself, in either decorator mode. */
export function ownDeclarations(model: Class): Declarations | undefined {
  const metadata: unknown = Object.getOwnPropertyDescriptor(model, METADATA)?.value;
  const records = [model, ...(metadata ? [metadata] : [])]
    .map(
      (metadataOwner) =>
        Reflect.getOwnMetadata(DECLARATIONS, metadataOwner) as Declarations | undefined,
    )
    .filter((record) => record !== undefined);

  return records[0] && { ...records[0], members: records.flatMap((record) => record.members) };
}

/** A class and its ancestors, the most distant first. */
export function lineageOf(model: Class): Class[] {
  const parent: unknown = Object.getPrototypeOf(model);

  return typeof parent === 'function' && parent.prototype ? [...lineageOf(parent), model] : [model];
}

/** The subclasses that have been marked as resources. */
export function declaredSubclassesOf(model: Class): readonly Class[] {
  return subclasses.get(model) ?? [];
}

/** Marks a class as a resource. */
export function recordResource(model: Class, type: string | undefined): void {
  const declarations = declarationsOn(model);

  if (!declarations.isResource) {
    for (const ancestor of lineageOf(model).slice(0, -1)) {
      subclasses.set(ancestor, [...declaredSubclassesOf(ancestor), model]);
    }
  }

  declarations.isResource = true;
  declarations.type = type ?? declarations.type;
}

/** Records a decorated member. The second argument is a context object in standard mode only. */
export function recordMember(mark: MemberMark, target: unknown, keyOrContext: unknown): void {
  const context =
    typeof keyOrContext === 'object' ? (keyOrContext as ClassMemberDecoratorContext) : undefined;
  const property = context ? context.name : keyOrContext;
  const isStatic = context ? context.static : typeof target === 'function';
  const owner = context ? undefined : ((isStatic ? target : target?.constructor) as Class);
  const place = `${owner ? `${owner.name}.` : ''}${String(property)}`;

  if (typeof property !== 'string' || context?.private) {
    throw new ModelError([
      `${place} cannot be read from outside. Decorate a getter for it instead.`,
    ]);
  }

  if (isStatic !== (mark.kind === 'construct' || mark.kind === 'restore')) {
    const fix = isStatic ? 'Only @Constructor and @Restore go on static methods' : 'Make it static';

    throw new ModelError([`${place} cannot take this decorator. ${fix}.`]);
  }

  const metadataOwner = owner ?? context?.metadata;

  if (!metadataOwner) {
    throw new ModelError([`${place} got no decorator metadata. Use TypeScript 5.2 or later.`]);
  }

  const designType = context ? undefined : designTypeOf(target as object, property);

  declarationsOn(metadataOwner).members.push({ ...mark, property, designType });
}

/** The type that `emitDecoratorMetadata` recorded for a member, or for a method's result. */
function designTypeOf(prototype: object, property: string): unknown {
  return (
    Reflect.getMetadata('design:returntype', prototype, property) ??
    Reflect.getMetadata('design:type', prototype, property)
  );
}
