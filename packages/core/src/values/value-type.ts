import { describeJson } from '../documents/json';
import type { JsonObject, JsonValue } from '../documents/types';

/** The attribute types that have a name. */
export type TypeName =
  | 'string'
  | 'integer'
  | 'number'
  | 'boolean'
  | 'datetime'
  | 'date'
  | 'uuid'
  | 'bigint'
  | 'decimal'
  | 'json';

/**
 * All that is known of one attribute type. A value has two forms: the model's (a `Date`, a
 * `bigint`, an instance) and its JSON form, which documents, queries and stores share.
 * No method here is given `null`, except `encode` and `text`.
 */
export interface ValueType {
  readonly kind: TypeName | 'enum' | 'array' | 'object' | 'unknown';
  /** @internal Names a type that is newer than the kinds. `kind` is then that of its JSON form. */
  readonly format?: string;
  /** The type of an array's items. */
  readonly element?: ValueType;
  /** The values that an enum allows. */
  readonly values?: readonly (string | number)[];
  /** The JSON Schema of the JSON form. */
  readonly jsonSchema: JsonObject;

  /** Gives the canonical JSON form of untrusted input, or throws a `ValueError`. */
  check(json: unknown): JsonValue;
  /** Gives the canonical JSON form of text from a query string, or throws a `ValueError`. */
  parse(text: string): JsonValue;
  /** Turns a canonical JSON form into the model's value. Absent where the two are the same. */
  readonly decode?: (json: JsonValue) => unknown;
  /** Turns the model's value into its JSON form, sharing nothing with it. */
  encode(value: unknown): JsonValue;
  /** The JSON text of `encode(value)`. */
  readonly text: (value: unknown) => string;

  /** @internal Present where class-transformer may hide or mask in documents what a store keeps. */
  readonly stored?: StoredType;
}

/** @internal How a store keeps the values of a type that class-transformer converts. */
export interface StoredType {
  /** The type of the stored form, with no conversion of the application's. */
  readonly base: ValueType;
  readonly encode: (value: unknown) => JsonValue;
  /** With `isInput`, the form holds parts that a client sent, and is checked as strictly. */
  readonly decode: (json: JsonValue, isInput?: boolean) => unknown;
}

/** The JSON form in which a store keeps a value. Unlike `encode`, it hides and masks nothing. */
export function encodeStored(type: ValueType, value: unknown): JsonValue {
  return type.stored ? type.stored.encode(value) : type.encode(value);
}

/** One reason why a value is refused, and where inside the value it lies. */
export interface ValueIssue {
  /** Continues a sentence that starts with the field's name: "must be a string". */
  readonly message: string;
  readonly path: readonly PropertyKey[];
}

/** A value that does not fit its type. The caller adds the field's name and pointer. */
export class ValueError extends Error {
  override readonly name = 'ValueError';

  constructor(readonly issues: readonly ValueIssue[]) {
    super(issues.map((issue) => issue.message).join('; '));
  }
}

/** Refuses a value. */
export function refuse(message: string, path: readonly PropertyKey[] = []): never {
  throw new ValueError([{ message, path }]);
}

/** Refuses a value of the wrong JSON type. */
export function refuseKind(expected: string, json: unknown): never {
  return refuse(`must be ${expected}, not ${describeJson(json)}`);
}

/** The JSON form of a value of any type, as `JSON.stringify` would see it. */
export function encodeAnything(value: unknown): JsonValue {
  if (typeof value === 'string' || typeof value === 'boolean') return value;

  return JSON.parse(anythingText(value)) as JsonValue;
}

/** The JSON text of a value of any type. */
export function anythingText(value: unknown): string {
  const text = JSON.stringify(value, (_key, item: unknown) =>
    typeof item === 'bigint' ? item.toString() : item,
  ) as string | undefined;

  return text ?? 'null';
}
