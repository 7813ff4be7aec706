import { heldRelatives, restoreRelatives } from '../instances/membership';
import { isUnloaded } from '../instances/unloaded';
import type { Schema } from '../schema/schema';

type Step = () => void;

function rememberCollection(value: unknown): Step | undefined {
  if (Array.isArray(value)) {
    const items = [...(value as unknown[])];

    return Object.isFrozen(value)
      ? undefined
      : (): void => void Object.assign(value, items, { length: items.length });
  }

  if (!(value instanceof Set)) return undefined;

  const items = [...(value as Set<unknown>)];

  return () => {
    value.clear();
    for (const item of items) value.add(item);
  };
}

function rememberProperties(instance: object): Step {
  const descriptors = Object.getOwnPropertyDescriptors(instance);
  const collections = Object.values(descriptors).map(({ value }) => rememberCollection(value));

  return () => {
    for (const key of Reflect.ownKeys(instance)) {
      if (!Object.hasOwn(descriptors, key)) Reflect.deleteProperty(instance, key);
    }

    Object.defineProperties(instance, descriptors);
    for (const step of collections) step?.();
  };
}

/** State in #private fields is out of reach, and can only be put back through the class's setters. */
function rememberPrivateState(schema: Schema, instance: object): Step[] {
  return schema.fields
    .filter((field) => !field.computed && field.access.slot === undefined)
    .flatMap((field): Step[] => {
      const { access } = field;

      if (field.kind === 'attribute') {
        const value = access.get(instance);

        return [
          (): void =>
            Object.is(access.get(instance), value) ? undefined : access.setStored(instance, value),
        ];
      }

      if (isUnloaded(field, instance)) return [];

      const relatives = [...heldRelatives(field, instance)];

      return [
        (): void => {
          const held = heldRelatives(field, instance);
          const isSame =
            held.length === relatives.length && held.every((one, at) => one === relatives[at]);

          if (!isSame) restoreRelatives(field, instance, relatives);
        },
      ];
    });
}

/** Remembers the state of instances, and gives a function that puts it back. */
export function rememberState({ catalog }: Schema, instances: Iterable<object>): () => void {
  const steps = [...new Set(instances)].flatMap((instance) => {
    const schema = catalog.ofInstance(instance);
    const properties = rememberProperties(instance);

    // The properties come last as well, in case a setter has touched them again.
    return [properties, ...(schema ? rememberPrivateState(schema, instance) : []), properties];
  });

  return () => steps.forEach((step) => step());
}
