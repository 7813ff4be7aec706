import type {
  AttributeOptions,
  Class,
  ResourceDefinition,
  Target,
  ToManyOptions,
  ValidateOptions,
} from './options';
import { declarationsOn, recordMember, recordResource } from './recorder';

function entriesOf<Value>(members: object | undefined): [string, Value][] {
  return Object.entries(members ?? {}) as [string, Value][];
}

/** Records what the decorators would, for plain JavaScript and for other people's classes. */
export function defineResource<T extends object>(
  model: Class<T>,
  definition: ResourceDefinition<NoInfer<T>>,
): void {
  const { prototype } = model;

  recordResource(model, definition.type);

  if (definition.id) {
    const { property = 'id', ...options } = definition.id;
    recordMember({ kind: 'id', options }, prototype, property);
  }

  for (const [property, options] of entriesOf<AttributeOptions>(definition.attributes)) {
    recordMember({ kind: 'attribute', options }, prototype, property);
  }

  for (const kind of ['to-one', 'to-many'] as const) {
    const members = kind === 'to-one' ? definition.toOne : definition.toMany;

    for (const [property, entry] of entriesOf<ToManyOptions & { target?: Target }>(members)) {
      const { target, ...options } = entry;
      recordMember({ kind, target, options }, prototype, property);
    }
  }

  for (const kind of ['setter', 'adder', 'extender', 'remover'] as const) {
    for (const [member, method] of entriesOf<string>(definition[`${kind}s`])) {
      recordMember({ kind, member }, prototype, method);
    }
  }

  for (const [method, { needs = [] }] of entriesOf<ValidateOptions>(definition.validate)) {
    recordMember({ kind: 'validate', needs }, prototype, method);
  }

  for (const kind of ['construct', 'restore'] as const) {
    const factory = definition[kind];

    if (factory) declarationsOn(model).members.push({ kind, factory, property: kind });
  }
}
