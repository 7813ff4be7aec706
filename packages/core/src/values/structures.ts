import { InexactNumber, isJsonObject } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { checkStorableText } from './text';
import {
  anythingText,
  encodeAnything,
  refuse,
  refuseKind,
  ValueError,
  type ValueIssue,
  type ValueType,
} from './value-type';

const MAX_ITEM_ISSUES = 100;

/** Far enough for any real value, and short of where recursion would overflow the stack. */
const MAX_DEPTH = 500;

/** A `Date` or a `Map` has no keys to copy, and would turn into `{}`. */
function isRecord(value: unknown): value is Record<string, unknown> {
  return isJsonObject(value) && Object.prototype.toString.call(value) === '[object Object]';
}

/** Copies a JSON value, refusing what JSON cannot hold exactly. */
export function checkJson(json: unknown, path: readonly PropertyKey[] = []): JsonValue {
  if (json === null || typeof json === 'string' || typeof json === 'boolean') return json;
  if (typeof json === 'number' && Number.isFinite(json)) return json;
  if (json instanceof InexactNumber && json.equalsDouble) return Number(json.text);
  if (path.length >= MAX_DEPTH) refuse(`must not be nested over ${MAX_DEPTH} levels deep`);
  if (Array.isArray(json)) return json.map((item, index) => checkJson(item, [...path, index]));
  if (!isRecord(json)) refuse('must be a value that JSON holds exactly', path);

  // fromEntries defines its keys, so "__proto__" stays an ordinary key.
  return Object.fromEntries(
    Object.entries(json).map(([key, item]) => [key, checkJson(item, [...path, key])]),
  );
}

/** Refuses a value with text anywhere in it that a database would cut or replace. */
export function checkAllText(json: JsonValue, path: readonly PropertyKey[] = []): void {
  if (typeof json === 'string') return checkStorableText(json, path);
  if (typeof json !== 'object' || json === null) return;

  for (const [key, item] of Object.entries(json)) {
    checkStorableText(key, path);
    checkAllText(item, [...path, key]);
  }
}

export const jsonType: ValueType = {
  kind: 'json',
  jsonSchema: {},
  check: (json) => checkJson(json),
  parse: () => refuse('holds JSON, which cannot be compared'),
  decode: encodeAnything,
  encode: encodeAnything,
  text: anythingText,
};

/** For an attribute with no declared or reflected type: good for serializing, never for a router. */
export const unknownType: ValueType = { ...jsonType, kind: 'unknown' };

/** Converts every item, and reports all those that are refused, each under its index. */
function convertItems<Item>(json: unknown, convert: (item: JsonValue) => Item): Item[] {
  if (!Array.isArray(json)) refuseKind('an array', json);

  const items: Item[] = [];
  const issues: ValueIssue[] = [];

  for (let index = 0; index < json.length && issues.length < MAX_ITEM_ISSUES; index++) {
    try {
      items.push(convert(json[index] as JsonValue));
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;

      issues.push(
        ...error.issues.map(({ message, path }) => ({ message, path: [index, ...path] })),
      );
    }
  }

  if (issues.length > 0) throw new ValueError(issues);

  return items;
}

function encodeItems(value: unknown, encode: (item: unknown) => JsonValue): JsonValue {
  return Array.isArray(value) || value instanceof Set
    ? Array.from(value as Iterable<unknown>, (item) => encode(item))
    : encodeAnything(value);
}

/** The type of an array whose items all have one type. */
export function arrayType(element: ValueType): ValueType {
  const { stored } = element;
  const encode = (value: unknown): JsonValue => encodeItems(value, (item) => element.encode(item));

  return {
    kind: 'array',
    element,
    jsonSchema: { type: 'array', items: element.jsonSchema },
    check: (json) => convertItems(json, (item) => element.check(item)),
    parse: () => refuse('is an array: use the operators all and size'),
    decode: (json) =>
      convertItems(json, (item) => (item !== null && element.decode ? element.decode(item) : item)),
    encode,
    text: (value) => JSON.stringify(encode(value)),

    stored: stored && {
      base: arrayType(stored.base),
      encode: (value) => encodeItems(value, stored.encode),
      decode: (json, isInput) =>
        convertItems(json, (item) => (item === null ? item : stored.decode(item, isInput))),
    },
  };
}
