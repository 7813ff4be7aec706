import { isObject, sameJson } from '../documents/json';
import { refuseModelProblems } from '../errors/model-error';
import { currentRelatives, restoreRelatives } from '../instances/collections';
import { storedFormOf } from '../instances/restore';
import { isUnloaded } from '../instances/unloaded';
import { placeOf, type FieldSchema } from '../schema/members';
import type { Schema } from '../schema/schema';

type Undo = () => void;

/** Takes a shallow snapshot of one object. */
function snapshotContents(value: object): Undo {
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
    .filter(isObject);
}

function isCollection(value: object): boolean {
  return Array.isArray(value) || value instanceof Set || value instanceof Map;
}

/** The instance, its collections and all that is in its attributes, but no injected service. */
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

/** A #private field cannot be read from outside, so it is restored through the class's own code. */
function snapshotPrivateField(field: FieldSchema, instance: object): Undo {
  let isUnchanged: () => boolean;
  let restore: Undo;

  if (field.kind === 'attribute') {
    const value = field.access.get(instance);
    const json = storedFormOf(field, instance);

    isUnchanged = (): boolean => sameJson(storedFormOf(field, instance), json);
    restore = (): void => field.access.setStored(instance, value);
  } else {
    const relatives = [...currentRelatives(field, instance)];
    const members = new Set(relatives);

    isUnchanged = (): boolean => {
      const current = currentRelatives(field, instance);

      return current.length === relatives.length && current.every((one) => members.has(one));
    };
    restore = (): void => restoreRelatives(field, instance, relatives);
  }

  return () => {
    if (isUnchanged()) return;

    restore();
    if (!isUnchanged()) throw new Error('The class changed the value while it was being restored.');
  };
}

/** Takes a snapshot of instances, and returns a function that restores it. */
export function snapshotState({ catalog }: Schema, instances: Iterable<object>): () => void {
  const publicState: Undo[] = [];
  const privateState: [FieldSchema, Undo][] = [];

  for (const instance of new Set(instances)) {
    const schema = catalog.ofInstance(instance);

    for (const part of partsOf(instance, schema)) publicState.push(snapshotContents(part));

    for (const field of schema?.fields ?? []) {
      if (field.computed || field.access.slot !== undefined) continue;
      if (field.kind !== 'attribute' && isUnloaded(field, instance)) continue;

      privateState.push([field, snapshotPrivateField(field, instance)]);
    }
  }

  return () => {
    const problems: string[] = [];

    for (const undo of publicState) undo();

    for (const [field, undo] of privateState) {
      try {
        undo();
      } catch {
        problems.push(
          `${placeOf(field)} could not be put back after a failed write. Name the property that holds its value with the backing option, or give ${field.schema.model.name} a @Restore() method.`,
        );
      }
    }

    // Once more, in case a setter has touched them again.
    for (const undo of publicState) undo();

    refuseModelProblems(problems);
  };
}
