import type { InferredDeclarations } from '../declare/inferred';
import type { Class } from '../declare/options';
import {
  lineageOf,
  ownDeclarations,
  type MemberDeclaration,
  type WriterRole,
} from '../declare/recorder';

/** The declarations of one kind. */
export type DeclarationOf<Kind> = MemberDeclaration & { kind: Kind };

/** The declarations of a class and its ancestors. A subclass's override its parent's. */
export interface Collected {
  readonly type: string;
  /** The id, attributes and relationships, by property. */
  readonly fields: Map<string, DeclarationOf<'id' | 'attribute' | 'to-one' | 'to-many'>>;
  /** For each member, the methods that write it. */
  readonly writers: Map<string, Partial<Record<WriterRole, string>>>;
  /** For each `@Validate` method, the relationships that it needs. */
  readonly validators: Map<string, readonly string[]>;
  readonly factories: Partial<Record<'construct' | 'restore', (values: object) => unknown>>;
}

/** Merges the declarations of a class and its ancestors, without changing any of them. */
export function collectDeclarations(
  model: Class,
  problems: string[],
  inferred?: InferredDeclarations,
): Collected {
  const collected: Collected = {
    type: ownDeclarations(model)?.type ?? model.name,
    fields: new Map(),
    writers: new Map(),
    validators: new Map(),
    factories: {},
  };

  for (const ancestor of lineageOf(model)) {
    const seen = new Map<string, string>();

    for (const declaration of ownDeclarations(ancestor)?.members ?? []) {
      const role = roleOf(declaration);
      const earlier = seen.get(role);

      if (earlier !== undefined) {
        const places = new Set(
          [earlier, declaration.property].map((at) => `${ancestor.name}.${at}`),
        );

        problems.push(`${[...places].join(' and ')}: ${role} is declared twice. Keep only one.`);
      }

      seen.set(role, declaration.property);
      collect(collected, declaration, model, ancestor);
    }

    for (const declaration of inferred?.get(ancestor) ?? []) {
      collect(collected, declaration, model, ancestor);
    }
  }

  return collected;
}

/** Describes what a declaration defines. A class may define each thing only once. */
function roleOf(declaration: MemberDeclaration): string {
  if ('member' in declaration) return `the ${declaration.kind} of "${declaration.member}"`;

  switch (declaration.kind) {
    case 'construct':
      return '@Constructor';
    case 'restore':
      return '@Restore';
    case 'validate':
      return `the validator "${declaration.property}"`;
    default:
      return `the member "${declaration.property}"`;
  }
}

function collect(
  into: Collected,
  declaration: MemberDeclaration,
  model: Class,
  owner: Class,
): void {
  const { property } = declaration;

  if ('member' in declaration) {
    const writers = into.writers.get(declaration.member);
    into.writers.set(declaration.member, { ...writers, [declaration.kind]: property });
  } else if ('options' in declaration) {
    into.fields.set(property, declaration);
  } else if (declaration.kind === 'validate') {
    into.validators.set(property, declaration.needs);
  } else if (!declaration.factory || owner === model) {
    // A static method is inherited and sees the subclass as `this`. A plain function cannot.
    const factory = declaration.factory ?? (Reflect.get(model, property) as () => unknown);

    into.factories[declaration.kind] = (values): unknown => factory.call(model, values as never);
  }
}
