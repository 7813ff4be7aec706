import type { AttributeType, Class } from '../declare/options';
import { booleanType, enumType, enumValues } from './choices';
import { datetimeType, dateType } from './dates';
import { bigintType, decimalType, integerType, numberType } from './numbers';
import { arrayType, jsonType, unknownType } from './structures';
import { stringType, uuidType } from './text';
import { objectType } from './transformed';
import type { TypeName, ValueType } from './value-type';

/** The one table of value types. */
export const VALUE_TYPES: Readonly<Record<TypeName, ValueType>> = {
  string: stringType,
  integer: integerType,
  number: numberType,
  boolean: booleanType,
  datetime: datetimeType,
  date: dateType,
  uuid: uuidType,
  bigint: bigintType,
  decimal: decimalType,
  json: jsonType,
};

const REFLECTED: Readonly<Record<string, ValueType>> = {
  String: stringType,
  Number: numberType,
  Boolean: booleanType,
  Date: datetimeType,
  BigInt: bigintType,
};

function isTypeName(type: unknown): type is TypeName {
  return typeof type === 'string' && Object.hasOwn(VALUE_TYPES, type);
}

/** Whether this is one of the table's types as it is, with no conversion of the application's. */
export function isBuiltInType(type: ValueType): boolean {
  return type === VALUE_TYPES[type.kind as TypeName] || (type.kind === 'enum' && !type.decode);
}

function isBuiltIn(type: Class): boolean {
  return (globalThis as Record<string, unknown>)[type.name] === type;
}

function allowedValuesType(values: readonly unknown[]): ValueType | undefined {
  const allOf = (kind: string): boolean => values.every((value) => typeof value === kind);

  return values.length > 0 && (allOf('string') || allOf('number'))
    ? enumType(values as (string | number)[])
    : undefined;
}

/** The value type that a `type` option names, or `undefined` if it names none. */
export function declaredType(type: AttributeType): ValueType | undefined {
  if (isTypeName(type)) return VALUE_TYPES[type];

  // An arrow function has no prototype. A class given without one would be called by mistake.
  if (typeof type === 'function') return 'prototype' in type ? undefined : objectType(type);
  if (typeof type !== 'object' || (type as unknown) === null) return undefined;
  if (!Array.isArray(type)) return allowedValuesType(enumValues(type as Record<string, unknown>));

  const element = type.length === 1 ? declaredType(type[0] as AttributeType) : undefined;

  return element ? arrayType(element) : allowedValuesType(type);
}

/** The value type for what `emitDecoratorMetadata` recorded. */
export function reflectedType(designType: unknown): ValueType {
  if (typeof designType !== 'function') return unknownType;

  const type = designType as Class;

  return isBuiltIn(type) ? (REFLECTED[type.name] ?? unknownType) : objectType(() => type);
}
