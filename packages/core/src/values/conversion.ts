import { isJsonObject, isObject, isPlainObject } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { inputKeys } from './class-members';
import { datetimeType } from './dates';
import { encodeAnything, refuse, ValueError } from './value-type';

type Path = readonly string[];
type Visitor = (json: JsonValue, value: unknown, path: Path) => unknown;

/** No stored or accepted key holds this character. */
const ESCAPE = '\0';

const sources = new WeakMap<object, JsonValue>();

/** The string or number from which a `@Transform` made an object, if one did. */
export function sourceOf(value: unknown): JsonValue | undefined {
  return isObject(value) ? sources.get(value) : undefined;
}

function propertiesByKey(json: object, value: object): ReadonlyMap<string, string> {
  const keys = Object.keys(json);
  if (Array.isArray(value) || isPlainObject(value) || keys.every((key) => key in value)) {
    return new Map();
  }

  return new Map(Array.from(inputKeys(value, keys), ([property, key]) => [key, property]));
}

/** Visits each part of a JSON value with what it became, inner parts first. A result replaces it. */
export function visitParts(
  json: JsonValue,
  value: unknown,
  visit: Visitor,
  path: Path = [],
): unknown {
  if (!isObject(json) || !isObject(value)) return visit(json, value, path);

  const container = value instanceof Set ? [...(value as Set<unknown>)] : value;
  const properties = container instanceof Map ? undefined : propertiesByKey(json, container);

  for (const [key, item] of Object.entries(json)) {
    const property = properties?.get(key) ?? key;
    const part: unknown =
      container instanceof Map ? container.get(key) : Reflect.get(container, property);
    const result = visitParts(item, part, visit, [...path, key.replace(ESCAPE, '')]);

    if (Object.is(result, part)) continue;

    if (container instanceof Map) container.set(key, result);
    else Reflect.set(container, property, result);

    if (value instanceof Set && value.delete(part)) value.add(result);
  }

  return visit(json, value, path);
}

/**
 * class-transformer drops a key of a `Map` that is also the name of a member, such as "size".
 * Escapes those in the JSON, and answers whether there were any.
 */
function escapeDroppedKeys(json: JsonValue, converted: unknown): boolean {
  let hasEscaped = false;

  visitParts(json, converted, (part, value) => {
    if (!(value instanceof Map) || !isJsonObject(part)) return value;

    const isDropped = (key: string): boolean => key in Map.prototype && !value.has(key);
    if (!Object.keys(part).some(isDropped)) return value;

    // Every key is added again, to keep their order.
    for (const [key, item] of Object.entries(part)) {
      Reflect.deleteProperty(part, key);
      part[isDropped(key) ? ESCAPE + key : key] = item;
    }

    hasEscaped = true;

    return value;
  });

  return hasEscaped;
}

function unescapeKeys(map: Map<unknown, unknown>): void {
  const entries = [...map];

  map.clear();

  for (const [key, item] of entries) {
    map.set(typeof key === 'string' ? key.replace(ESCAPE, '') : key, item);
  }
}

function checkDate(json: JsonValue, date: Date, path: Path, isInput: boolean): Date {
  const isDefaultReading = typeof json === 'string' && Object.is(Date.parse(json), date.getTime());
  if (!isDefaultReading && !Number.isNaN(date.getTime())) return date;

  try {
    return new Date(datetimeType.check(json) as string);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;

    return isInput || Number.isNaN(date.getTime()) ? refuse(error.message, path) : date;
  }
}

/**
 * Runs class-transformer, and validates its result as the built-in types would. By itself it turns
 * a word into `NaN`, rolls 30 February over, and reads a time without an offset in the local zone.
 */
export function convert(
  json: JsonValue,
  run: (json: JsonValue) => unknown,
  isInput: boolean,
): unknown {
  const escaped = encodeAnything(json);
  let converted: unknown;

  // class-transformer gets a copy, since it deletes a discriminator from what it is given.
  do converted = run(encodeAnything(escaped));
  while (escapeDroppedKeys(escaped, converted));

  return visitParts(escaped, converted, (part, value, path) => {
    if (value instanceof Date) return checkDate(part, value, path, isInput);
    if (Number.isNaN(value)) refuse('must be a number', path);
    if (value instanceof Map) unescapeKeys(value);
    if (isObject(value) && !isObject(part)) sources.set(value, part);

    return value;
  });
}
