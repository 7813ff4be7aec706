import type { ValueType } from '@resourcery/core';

import type { Scalar } from '../query/filter';

const DECIMAL_PLACES = 30;

/** A value in a form that is equal exactly when the values are, and numeric where they are. */
export function comparable(type: ValueType, value: Scalar): Scalar | bigint {
  switch (type.kind) {
    case 'integer':
      return Number(value);
    case 'bigint':
      return BigInt(value);
    case 'decimal': {
      const [whole = '', fraction = ''] = String(value).split('.');

      return BigInt(whole + fraction.padEnd(DECIMAL_PLACES, '0'));
    }
    default:
      return value;
  }
}

/** Orders text by code point, as a binary collation orders UTF-8. `<` would go by UTF-16 unit. */
function compareText(left: string, right: string): number {
  let index = 0;

  while (index < left.length && left.charCodeAt(index) === right.charCodeAt(index)) index++;

  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

/** Negative, zero or positive, as the first value sorts before, with or after the second. */
export function compareValues(type: ValueType, left: Scalar | null, right: Scalar | null): number {
  if (left === null || right === null) return Number(left === null) - Number(right === null);

  const first = comparable(type, left);
  const second = comparable(type, right);

  if (typeof first === 'string' && typeof second === 'string') return compareText(first, second);

  return first < second ? -1 : first > second ? 1 : 0;
}
