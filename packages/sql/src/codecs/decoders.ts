import type { ValueType } from '@resourcery/core';
import { VALUE_TYPES } from '@resourcery/core/internal';

/** The kinds of value that need columns of different types. */
export type StoredKind = keyof typeof VALUE_TYPES | 'array';

/** An enum is stored as its values are, and a value object as JSON. */
export function storedKindOf({ kind, format, values = [] }: ValueType): StoredKind {
  if (format) return format as StoredKind;
  if (kind === 'object' || kind === 'unknown') return 'json';
  if (kind !== 'enum') return kind;
  if (typeof values[0] === 'string') return 'string';

  return values.every(Number.isSafeInteger) ? 'integer' : 'number';
}

/** Reports a stored value that the model's type cannot express. */
export function throwUnreadable(expected: string): never {
  throw new RangeError(`it is not ${expected}`);
}

export function decodeInteger(raw: unknown): number {
  const value = Number(raw);

  return Number.isSafeInteger(value) ? value : throwUnreadable('an integer within ±(2^53 - 1)');
}

export function decodeNumber(raw: unknown): number {
  const value = Number(raw);

  return Number.isFinite(value) ? value : throwUnreadable('a finite number');
}

/** Gives plain digits, with at least as many after the point as the column's scale. */
export function decimalDecoder(scale = 0): (raw: unknown) => string {
  const canonical = new RegExp(`^-?\\d+\\.\\d{${Math.max(scale, 1)},}$`);

  return (raw) => {
    const text = String(raw);
    if (canonical.test(text)) return text;

    const digits = /e/i.test(text) ? (VALUE_TYPES.decimal.encode(Number(text)) as string) : text;

    if (!/^-?\d+(?:\.\d+)?$/.test(digits)) throwUnreadable('a decimal');
    if (scale <= 0) return digits;

    const [whole, fraction = ''] = digits.split('.');

    return `${whole}.${fraction.padEnd(scale, '0')}`;
  };
}

/** The decoders of the numeric kinds. */
export const NUMBER_DECODERS = {
  integer: decodeInteger,
  bigint: String,
  number: decodeNumber,
  decimal: decimalDecoder(),
};

export type NumberKind = keyof typeof NUMBER_DECODERS;
