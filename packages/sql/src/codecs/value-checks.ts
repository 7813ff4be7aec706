import type { JsonValue } from '@resourcery/core';
import { VALUE_TYPES } from '@resourcery/core/internal';

/** Says why a value would not come back from a column as it went in, if it would not. */
export type ColumnValueCheck = (value: JsonValue) => string | undefined;

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** The digits before and after the point, without leading and trailing zeros. */
function digitsOf(value: unknown): [whole: string, fraction: string] {
  const text = VALUE_TYPES.decimal.encode(value) as string;
  const [whole = '', fraction = ''] = text.split('.');

  return [whole.replace(/^-?0*/, ''), fraction.replace(/0+$/, '')];
}

/** Runs checks in order, and gives the first problem. */
export function allChecks(...given: (ColumnValueCheck | false)[]): ColumnValueCheck {
  const checks = given.filter((check) => check !== false);

  return (value) =>
    checks.reduce<string | undefined>((why, check) => why ?? check(value), undefined);
}

/** Checks the JSON text of a value. */
export function asJsonText(check: ColumnValueCheck): ColumnValueCheck {
  return (value) => check(JSON.stringify(value));
}

export function longerThan(length = Infinity): ColumnValueCheck {
  return (value) =>
    (value as string).length > length && Array.from(value as string).length > length
      ? `must have at most ${length} characters`
      : undefined;
}

export function moreBytesThan(bytes: number): ColumnValueCheck {
  return (value) =>
    Buffer.byteLength(value as string) > bytes ? `must have at most ${bytes} bytes` : undefined;
}

/** A column of fixed length cannot tell padding from text. */
export const endsInSpace: ColumnValueCheck = (value) =>
  (value as string).endsWith(' ') ? 'must not end with a space' : undefined;

export const notUuid: ColumnValueCheck = (value) =>
  UUID.test(value as string) ? undefined : 'must be a UUID in lower case';

export function outsideBits(bits: number, isUnsigned = false): ColumnValueCheck {
  const min = isUnsigned ? 0n : -(2n ** BigInt(bits - 1));
  const max = min + 2n ** BigInt(bits) - 1n;
  const [low, high] = [Number(min), Number(max)];

  return (value) => {
    // Ids come as digits and attributes as numbers, and nearly all are far from either end.
    const number = typeof value === 'string' && value.includes('.') ? NaN : Number(value);
    if (Number.isSafeInteger(number) && number >= low && number <= high) return undefined;

    if (!Number.isInteger(value) && digitsOf(value)[1] !== '') return 'must be a whole number';

    const whole = wholeOf(value);

    return whole < min || whole > max ? `must be from ${min} to ${max}` : undefined;
  };
}

/** A whole number, which a decimal may spell with zeros after its point. */
export function wholeOf(value: unknown): bigint {
  return BigInt(typeof value === 'string' ? value.replace(/\.0*$/, '') : (value as number));
}

export function outsidePrecision([precision, scale = 0]: readonly number[]): ColumnValueCheck {
  return (value) => {
    if (precision === undefined) return undefined;

    const [whole, fraction] = digitsOf(value);

    if (fraction.length > Math.max(scale, 0)) {
      return scale > 0
        ? `must have at most ${scale} digits after the point`
        : 'must be a whole number';
    }

    if (scale < 0 && whole !== '' && !whole.endsWith('0'.repeat(-scale))) {
      return `must be a multiple of ${10 ** -scale}`;
    }

    return whole.length > Math.max(precision - scale, 0)
      ? `must have at most ${precision - scale} digits before the point`
      : undefined;
  };
}

/** A floating-point column keeps only so many digits for certain. */
export function moreDigitsThan(max: number): ColumnValueCheck {
  return (value) =>
    digitsOf(value)
      .join('')
      .replace(/^0+|0+$/g, '').length > max
      ? `must have at most ${max} significant digits`
      : undefined;
}
