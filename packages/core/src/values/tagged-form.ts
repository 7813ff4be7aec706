import type { JsonValue } from '../documents/types';
import { entriesOf, isInstance, isJson, isList } from './content';
import { encodeAnything } from './value-type';

/** JSON that says which built-in class each of its parts had. This is a storage format. */
export type TaggedForm = {
  value: JsonValue;
  /** Without this the value is used as it is. */
  as?: 'bigint' | 'date' | 'binary' | 'array' | 'set' | 'map' | 'object';
};

/** An instance of one of the application's classes keeps its data, and not its class. */
export function taggedFormOf(value: unknown): TaggedForm {
  if (isJson(value)) return { value: encodeAnything(value) };
  if (typeof value === 'bigint') return { value: String(value), as: 'bigint' };
  if (value instanceof Date) return { value: encodeAnything(value), as: 'date' };
  if (value instanceof Map) return { value: Array.from(value, taggedFormOf), as: 'map' };

  if (ArrayBuffer.isView(value)) {
    const parts = [value.constructor.name, Array.from(value as Uint8Array)];

    return { value: parts.map(taggedFormOf), as: 'binary' };
  }

  if (isList(value)) {
    return { value: Array.from(value, taggedFormOf), as: value instanceof Set ? 'set' : 'array' };
  }

  const entries = entriesOf(value as object);

  // An instance with only #private state may still have a toJSON.
  return entries.length === 0 && isInstance(value)
    ? { value: encodeAnything(value) }
    : { value: entries.map(taggedFormOf), as: 'object' };
}

/** The value for a tagged form. */
export function loadTagged({ value, as }: TaggedForm): unknown {
  if (as === undefined) return encodeAnything(value);
  if (as === 'bigint') return BigInt(value as string);
  if (as === 'date') return new Date((value as string | null) ?? NaN);

  const parts = (value as TaggedForm[]).map(loadTagged);

  if (as === 'array') return parts;
  if (as === 'set') return new Set(parts);
  if (as === 'map') return new Map(parts as [unknown, unknown][]);
  if (as === 'object') return Object.fromEntries(parts as [string, unknown][]);

  const [name, items] = parts as [string, number[]];

  return (Reflect.get(globalThis, name) as Uint8ArrayConstructor).from(items);
}
