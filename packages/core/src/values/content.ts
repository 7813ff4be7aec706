import { isObject, isPlainObject } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { prototypeMembers } from '../schema/member-access';
import { sourceOf } from './conversion';
import { encodeAnything } from './value-type';

function isData([, item]: readonly [unknown, unknown]): boolean {
  return item !== undefined && typeof item !== 'function' && typeof item !== 'symbol';
}

/** The items of a collection, or the own members of any other object, that hold data. */
export function entriesOf(value: object): [string, unknown][] {
  if (isList(value)) return Array.from(value, (item, index) => [String(index), item]);

  const entries = value instanceof Map ? [...value] : Object.entries(value);

  return entries.filter(isData).map(([key, item]): [string, unknown] => [String(key), item]);
}

/** Whether a value is an array in JSON. */
export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

/** Whether a value has no parts that class-transformer would look at. */
export function isAtomic(value: unknown): boolean {
  return !isObject(value) || value instanceof Date || ArrayBuffer.isView(value);
}

/** Whether a value is an instance of one of the application's classes. */
export function isInstance(value: unknown): value is object {
  return !isAtomic(value) && !isList(value) && !(value instanceof Map) && !isPlainObject(value);
}

/** Whether a value survives a round trip through JSON unchanged. */
export function isJson(value: unknown): boolean {
  if (!isObject(value)) return typeof value !== 'bigint';

  return (Array.isArray(value) || isPlainObject(value)) && Object.values(value).every(isJson);
}

/** Whether a value contains a circular reference. */
export function isCyclic(value: unknown, isVisiting = new Map<unknown, boolean>()): boolean {
  if (isAtomic(value)) return false;
  if (isVisiting.has(value)) return isVisiting.get(value) as boolean;

  isVisiting.set(value, true);
  if (entriesOf(value as object).some(([, item]) => isCyclic(item, isVisiting))) return true;
  isVisiting.set(value, false);

  return false;
}

/** The values of an instance's accessors that have a setter too, which may hold #private state. */
export function accessorEntriesOf(instance: object): [string, unknown][] {
  const names = prototypeMembers(Object.getPrototypeOf(instance) as object)
    .filter(([, descriptor]) => descriptor.get !== undefined && descriptor.set !== undefined)
    .map(([name]) => name);

  return [...new Set(names)].flatMap((name): [string, unknown][] => {
    try {
      return [[name, Reflect.get(instance, name)] as [string, unknown]].filter(isData);
    } catch {
      // A getter that fails has no value to keep.
      return [];
    }
  });
}

/** All of a value's data, ignoring its decorators, in a form that `sameJson` can compare. */
export function contentOf(value: unknown, seen = new Set<unknown>()): JsonValue {
  if (isAtomic(value)) return encodeAnything(value);
  if (seen.has(value)) return null;

  seen.add(value);

  const accessors = isInstance(value) ? accessorEntriesOf(value) : [];
  const entries = [...entriesOf(value as object), ...accessors];

  // An instance with only #private state is compared by the JSON that it was made from.
  if (entries.length === 0 && isInstance(value)) return sourceOf(value) ?? encodeAnything(value);

  const contents = entries.map(([key, item]) => [key, contentOf(item, seen)] as const);

  return isList(value) ? contents.map(([, item]) => item) : Object.fromEntries(contents);
}

/** Whether each instance in a value has the same class in a copy, and so the same decorators. */
export function keepsClasses(value: unknown, copy: unknown): boolean {
  if (isAtomic(value) || isJson(value)) return true;
  if (!isObject(copy)) return false;
  if (isInstance(value) && value.constructor !== copy.constructor) return false;

  const copies = new Map(entriesOf(copy));

  return entriesOf(value as object).every(
    ([key, item]) => isCyclic(item) || keepsClasses(item, copies.get(key)),
  );
}
