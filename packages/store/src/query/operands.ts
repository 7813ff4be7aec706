import type { ValueType } from '@resourcery/core';
import {
  canonicalId,
  checkAllText,
  encodeStored,
  isFinerThanMillisecond,
  quote,
  ValueError,
} from '@resourcery/core/internal';

import type { Column, Scalar } from './filter';
import { QueryError } from './query-context';

/** The text of a bracketed parameter, in which commas make a list for the operators that take one. */
export class CommaSeparatedText {
  constructor(readonly texts: readonly string[]) {}
}

/** An operand as a list of values. */
export function valuesOf(operand: unknown, splitsCommas: boolean): readonly unknown[] {
  if (!(operand instanceof CommaSeparatedText)) return Array.isArray(operand) ? operand : [operand];

  // With repeated keys each value is literal, which is how a value can hold a comma.
  const [only] = operand.texts;
  if (!splitsCommas || only === undefined || operand.texts.length > 1) return operand.texts;

  return only === '' ? [] : only.split(',');
}

/** Reads one value by a type. Text is parsed, and the application's own values are encoded. */
export function readScalar(type: ValueType, name: string, value: unknown): Scalar {
  try {
    const json =
      value instanceof Date || typeof value === 'bigint' ? encodeStored(type, value) : value;
    const scalar = typeof json === 'string' ? type.parse(json) : type.check(json);

    checkAllText(scalar);

    return scalar as Scalar;
  } catch (error) {
    if (error instanceof ValueError) {
      throw new QueryError(`The value for ${quote(name)} ${error.message}.`);
    }
    throw error;
  }
}

/** Whether a valid operand is a datetime more precise than any in a response. */
export function hasSubMillisecondDigits(type: ValueType, value: unknown): boolean {
  return type.kind === 'datetime' && typeof value === 'string' && isFinerThanMillisecond(value);
}

/** Whether a value could be an id. */
export function isIdLike(value: unknown): value is string | number | bigint {
  return typeof value === 'string' || typeof value === 'bigint' || Number.isSafeInteger(value);
}

/** Reads one value for a column. */
export function readValue(column: Column, value: unknown): Scalar {
  if (column.kind !== 'id') return readScalar(column.type, column.name, value);

  const id = isIdLike(value) ? canonicalId(column, String(value)) : undefined;

  if (id === undefined) {
    throw new QueryError(`The ids of ${column.schema.type} have the type ${column.type.kind}.`);
  }

  return id;
}
