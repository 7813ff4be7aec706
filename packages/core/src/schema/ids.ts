import { checkStorableText } from '../values/text';
import { ValueError } from '../values/value-type';
import { placeOf, type IdSchema } from './members';

/** The id as a string, or `undefined` if the instance has none yet. */
export function idTextOf(id: IdSchema, instance: object): string | undefined {
  const value = id.access.get(instance) as string | number | bigint | null | undefined;

  return value === undefined || value === null ? undefined : String(value);
}

/** Converts an id's value to a string, and throws if there is none. */
export function formatId(id: IdSchema, value: unknown): string {
  if (typeof value === 'string') return value;

  if (value === undefined || value === null) {
    throw new TypeError(`${placeOf(id)} has no value. Give the instance an id to serialize it.`);
  }

  return (value as number | bigint).toString();
}

/** The id of an instance that must have one. */
export function requireIdText(id: IdSchema, instance: object): string {
  return formatId(id, id.access.get(instance));
}

/** The id in the form that stores use, or `undefined` if no resource of this type could have it. */
export function canonicalId(id: IdSchema, text: string): string | undefined {
  if (id.type.kind === 'unknown') return text;

  try {
    checkStorableText(text);

    const value = id.type.parse(text) as string | number;
    const canonical = String(value);

    // "007" is not the id "7", but a UUID is the same in either case.
    return canonical === text || id.type.kind === 'uuid' ? canonical : undefined;
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** The model's value for a canonical id. */
export function idValueOf(id: IdSchema, text: string): string | number | bigint {
  if (id.type.kind === 'integer') return Number(text);

  return id.type.kind === 'bigint' ? BigInt(text) : text;
}
