import { sameJson } from '../documents/json';
import { refuseModelProblems } from '../errors/model-error';
import { heldRelatives, restoreRelatives } from '../instances/membership';
import { storedFormOf } from '../instances/restore';
import { isUnloaded } from '../instances/unloaded';
import { placeOf, type FieldSchema } from '../schema/members';
import type { Schema } from '../schema/schema';

type Step = () => void;

/** Remembers what one object holds, without looking inside those things. */
function rememberContents(value: object): Step {
  if (value instanceof Date) {
    const time = value.getTime();

    return () => void value.setTime(time);
  }

  if (value instanceof Set || value instanceof Map) {
    const entries = [...value.entries()] as [unknown, unknown][];

    return () => {
      value.clear();

      for (const [key, item] of entries) {
        if (value instanceof Set) value.add(item);
        else value.set(key, item);
      }
    };
  }

  const descriptors = Object.getOwnPropertyDescriptors(value);

  return () => {
    for (const key of Reflect.ownKeys(value)) {
      if (!Object.hasOwn(descriptors, key)) Reflect.deleteProperty(value, key);
    }

    Object.defineProperties(value, descriptors);
  };
}

function objectsIn(holder: object): object[] {
  return Object.values(Object.getOwnPropertyDescriptors(holder))
    .map(({ value }): unknown => value)
    .filter((value): value is object => typeof value === 'object' && value !== null);
}

function isCollection(value: object): boolean {
  return Array.isArray(value) || value instanceof Set || value instanceof Map;
}

/** The instance, its collections, and everything inside its attributes. Not its services. */
function partsOf(instance: object, schema: Schema | undefined): Set<object> {
  const values = new Set(
    objectsIn(
      (schema?.attributes ?? [])
        .filter(({ computed }) => !computed)
        .map(({ access }) => access.getStored(instance)),
    ),
  );

  for (const value of values) {
    if (ArrayBuffer.isView(value) || schema?.catalog.ofInstance(value)) values.delete(value);
    else for (const inner of objectsIn(value)) values.add(inner);
  }

  return new Set([instance, ...objectsIn(instance).filter(isCollection), ...values]);
}

/** State in #private fields is out of reach, and can only be put back through the class's code. */
function rememberPrivate(field: FieldSchema, instance: object): Step {
  let isAsItWas: () => boolean;
  let putBack: Step;

  if (field.kind === 'attribute') {
    const value = field.access.get(instance);
    const json = storedFormOf(field, instance);

    isAsItWas = (): boolean => sameJson(storedFormOf(field, instance), json);
    putBack = (): void => field.access.setStored(instance, value);
  } else {
    const relatives = [...heldRelatives(field, instance)];
    const members = new Set(relatives);

    isAsItWas = (): boolean => {
      const held = heldRelatives(field, instance);

      return held.length === relatives.length && held.every((one) => members.has(one));
    };
    putBack = (): void => restoreRelatives(field, instance, relatives);
  }

  return () => {
    if (isAsItWas()) return;

    putBack();
    if (!isAsItWas()) throw new Error('The class did not take the old value back as it was.');
  };
}

/** Remembers the state of instances, and gives a function that puts it back. */
export function rememberState({ catalog }: Schema, instances: Iterable<object>): () => void {
  const open: Step[] = [];
  const closed: [FieldSchema, Step][] = [];

  for (const instance of new Set(instances)) {
    const schema = catalog.ofInstance(instance);

    for (const part of partsOf(instance, schema)) open.push(rememberContents(part));

    for (const field of schema?.fields ?? []) {
      if (field.computed || field.access.slot !== undefined) continue;
      if (field.kind !== 'attribute' && isUnloaded(field, instance)) continue;

      closed.push([field, rememberPrivate(field, instance)]);
    }
  }

  return () => {
    const problems: string[] = [];

    for (const step of open) step();

    for (const [field, step] of closed) {
      try {
        step();
      } catch {
        problems.push(
          `${placeOf(field)} could not be put back after a failed write. Name the property that holds its value with the backing option, or give ${field.schema.model.name} a @Restore() method.`,
        );
      }
    }

    // Once more, in case a setter has touched them again.
    for (const step of open) step();

    refuseModelProblems(problems);
  };
}
