import { sameJson } from '../documents/json';
import { refuseModelProblems } from '../errors/model-error';
import { currentRelatives, restoreRelatives } from '../instances/collections';
import { storedFormOf } from '../instances/restore';
import { isUnloaded } from '../instances/unloaded';
import { placeOf, type FieldSchema } from '../schema/members';
import type { Schema } from '../schema/schema';

type Undo = () => void;

/** Remembers what one object holds, without looking inside those things. */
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
    if (!isUnchanged()) throw new Error('The class did not take the old value back as it was.');
  };
}

/** Remembers the state of instances, and gives a function that puts it back. */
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
