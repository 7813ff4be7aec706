import { isMemberName } from '../documents/member-names';
import { checkOptions } from './check-options';
import type { Collected } from './collect-declarations';
import { isMethod } from './member-access';
import { placeOf, type AttributeSchema, type FieldSchema } from './members';
import type { Schema } from './schema';

const NAME_RULE = 'letters and digits, with "-", "_" or spaces only between them';

/** The mistakes that show in one class, without looking at its relatives. */
export function checkClass(schema: Schema, collected: Collected): string[] {
  return [
    ...checkIdentity(schema, collected),
    ...checkNames(schema.fields),
    ...schema.attributes.flatMap(checkAttribute),
    ...checkImmutable(schema.fields),
    ...checkWriters(schema, collected),
    ...checkValidators(schema),
    ...checkOptions(schema, collected),
  ];
}

function* checkIdentity({ model, type }: Schema, collected: Collected): Iterable<string> {
  const ids = [...collected.fields.values()].filter((field) => field.kind === 'id');

  if (ids.length === 0) yield `${model.name} has no id. Put @IdAttribute() on one of its members.`;

  if (ids.length > 1) {
    const places = ids.map((id) => `${model.name}.${id.property}`).join(' and ');

    yield `${places} are each marked as the id. Keep @IdAttribute() on only one.`;
  }

  if (!isMemberName(type)) {
    yield `${model.name} has the illegal type name "${type}". Give @Resource a name of ${NAME_RULE}.`;
  }
}

function* checkNames(fields: readonly FieldSchema[]): Iterable<string> {
  const byName = new Map<string, FieldSchema>();

  for (const field of fields) {
    if (field.kind === 'attribute' && field.hidden) continue;

    const { name } = field;
    const duplicate = byName.get(name);

    if (name === 'type' || name === 'id') {
      yield `${placeOf(field)} cannot be a field named "${name}", which JSON:API reserves. Rename it with the name option.`;
    } else if (!isMemberName(name)) {
      yield `${placeOf(field)} has the illegal name "${name}". Set the name option to ${NAME_RULE}.`;
    } else if (duplicate) {
      yield `${placeOf(duplicate)} and ${placeOf(field)} have the duplicate name "${name}". Rename one with the name option.`;
    }

    byName.set(name, field);
  }
}

function* checkImmutable(fields: readonly FieldSchema[]): Iterable<string> {
  for (const field of fields.filter(({ computed, immutable }) => computed && immutable)) {
    const factories =
      field.kind === 'attribute' ? ', or give the class both @Constructor() and @Restore()' : '';

    yield `${placeOf(field)} is immutable, but nothing can set it on create. Give it a setter or the backing option${factories}.`;
  }
}

function checkAttribute(attribute: AttributeSchema): string[] {
  const place = placeOf(attribute);

  if (attribute.writeOnly && attribute.readOnly) {
    return [`${place} can be neither read nor written. Give it a setter, or use hidden: true.`];
  }

  if (attribute.matchable && attribute.type.kind !== 'string') {
    return [`${place} allows match but is not a string. Remove match, or set type: 'string'.`];
  }

  return [];
}

function* checkValidators({ model, validators }: Schema): Iterable<string> {
  for (const method of validators.keys()) {
    if (!isMethod(model, method)) {
      yield `${model.name}.${method} has @Validate but is not a method. Make it one, or use the validate option.`;
    }
  }
}

function* checkWriters({ model }: Schema, collected: Collected): Iterable<string> {
  for (const [member, writers] of collected.writers) {
    const kind = collected.fields.get(member)?.kind;

    for (const [role, method] of Object.entries(writers)) {
      const place = `${model.name}.${method}`;

      if (!isMethod(model, method)) {
        yield `${place} is the ${role} of "${member}" but is not a method. Make it one.`;
      } else if (role === 'setter' && kind === undefined) {
        yield `${place} is the setter of "${member}", which is not a declared member. Name the property that has @Attribute, @ToOne or @ToMany.`;
      } else if (role !== 'setter' && kind !== 'to-many') {
        yield `${place} is the ${role} of "${member}", which is not a to-many. Name the property that has @ToMany.`;
      }
    }
  }
}
