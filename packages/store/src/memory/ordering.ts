import type { ValueType } from '@resourcery/core';

import type { Scalar } from '../query/filter';
import type { Position, SortKey } from '../query/query';

const DECIMAL_PLACES = 30;

type Comparable = Scalar | bigint;

/** A position whose values are ready to compare, so that a sort converts each only once. */
export type ComparablePosition = readonly (Comparable | null)[];

/** A value in a form that is equal exactly when the values are, and numeric where they are. */
export function comparable(type: ValueType, value: Scalar): Comparable {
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

function compare(left: Comparable | null, right: Comparable | null): number {
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  if (typeof left === 'string' && typeof right === 'string') return compareText(left, right);

  return left < right ? -1 : left > right ? 1 : 0;
}

/** Negative, zero or positive, as the first value sorts before, with or after the second. */
export function compareValues(type: ValueType, left: Scalar, right: Scalar): number {
  return compare(comparable(type, left), comparable(type, right));
}

/** Prepares a position for `comparePositions`. */
export function comparablePosition(
  sort: readonly SortKey[],
  position: Position,
): ComparablePosition {
  return sort.map(({ by }, index) => {
    const value = position[index] ?? null;

    return value === null ? null : comparable(by.type, value);
  });
}

/** Negative, zero or positive, as the first position is before, at or after the second. */
export function comparePositions(
  sort: readonly SortKey[],
  left: ComparablePosition,
  right: ComparablePosition,
): number {
  for (let index = 0; index < sort.length; index++) {
    const order = compare(left[index] ?? null, right[index] ?? null);

    if (order !== 0) return sort[index]?.descending ? -order : order;
  }

  return 0;
}
