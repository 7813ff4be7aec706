import type { Problems } from '../errors/problems';
import { blankInstance } from '../instances/blank';
import { replaceMembers } from '../instances/collections';
import { listRelatives } from '../instances/relatives';
import { idTextOf, idValueOf } from '../schema/ids';
import type { Properties } from '../schema/member-access';
import { pointerToField } from '../schema/members';
import type { Schema } from '../schema/schema';

/**
 * Writes values, keyed by property, through the class's own setters, adders and removers. They are
 * written in declaration order, so the order of a request's members does not matter.
 */
export async function applyValues(
  schema: Schema,
  instance: object,
  values: Readonly<Properties>,
  problems: Problems,
): Promise<void> {
  for (const field of schema.fields) {
    if (field.computed || !Object.hasOwn(values, field.property)) continue;

    const value = values[field.property];
    if (value === undefined) continue;

    try {
      const pending =
        field.kind === 'to-many'
          ? replaceMembers(field, instance, listRelatives(field, value))
          : field.access.set(instance, value);

      if (pending !== undefined) await (pending as Promise<unknown>);
    } catch (error) {
      problems.addThrown(error, pointerToField(field));
    }
  }
}

/** Runs the class's `@Constructor`, and gives the instance with the values that it did not read. */
async function construct(
  factory: (values: object) => unknown,
  values: Properties,
  problems: Problems,
): Promise<[object, Properties]> {
  const unread = { ...values };

  const watched = new Proxy(values, {
    get(target, property): unknown {
      Reflect.deleteProperty(unread, property);

      return Reflect.get(target, property);
    },
  });

  try {
    return [(await factory(watched)) as object, unread];
  } catch (error) {
    problems.addThrown(error, '/data');
    problems.throwIfAny();
    throw error;
  }
}

/** Creates an instance from a client's values, relatives resolved. */
export async function createInstance(
  schema: Schema,
  id: string | undefined,
  values: Readonly<Properties>,
  problems: Problems,
): Promise<object> {
  const factory = schema.factories.construct;
  const idValue = id === undefined ? undefined : idValueOf(schema.id, id);
  const idMember = idValue === undefined ? {} : { [schema.id.property]: idValue };

  const [instance, rest] = factory
    ? await construct(factory, { ...values, ...idMember }, problems)
    : [blankInstance(schema), values];

  if (idValue !== undefined && idTextOf(schema.id, instance) !== id) {
    schema.id.access.setStored(instance, idValue);
  }

  await applyValues(schema, instance, rest, problems);

  return instance;
}
