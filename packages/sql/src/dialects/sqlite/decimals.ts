import { VALUE_TYPES } from '@resourcery/core/internal';
import type { Scalar } from '@resourcery/store';

// SQLite has no exact decimals. These keys are texts that sort as the numbers do: the digits padded
// to a fixed width and, for a negative number, a minus and letters that run the other way.

const WHOLE_DIGITS = 35;
const FRACTION_DIGITS = 30;
const REVERSED = 'jihgfedcba';

/** The key of a decimal. */
export function decimalKey(value: Scalar): string {
  const text = VALUE_TYPES.decimal.encode(value) as string;
  const [whole = '', fraction = ''] = text.replace('-', '').split('.');
  const digits = whole.padStart(WHOLE_DIGITS, '0') + fraction.padEnd(FRACTION_DIGITS, '0');

  return text.startsWith('-')
    ? `-${digits.replace(/\d/g, (digit) => REVERSED.charAt(Number(digit)))}`
    : digits;
}

/** The key of a decimal in a text column. It needs no function of ours, so it can be indexed. */
export function decimalKeySql(sql: string): string {
  const point = `instr(${sql} || '.', '.')`;
  const whole = `substr('${'0'.repeat(WHOLE_DIGITS)}' || ltrim(substr(${sql}, 1, ${point} - 1), '-'), -${WHOLE_DIGITS})`;
  const fraction = `substr(substr(${sql}, ${point} + 1) || '${'0'.repeat(FRACTION_DIGITS)}', 1, ${FRACTION_DIGITS})`;
  const digits = `${whole} || ${fraction}`;

  const reversed = Array.from(REVERSED).reduce(
    (inner, letter, digit) => `replace(${inner}, '${digit}', '${letter}')`,
    digits,
  );

  return `(case when substr(${sql}, 1, 1) = '-' then '-' || ${reversed} else ${digits} end)`;
}

/** The nearest value that a numeric column can hold: a 64-bit integer or a double. */
export function nearestNumber(value: unknown): bigint | number {
  const whole = /^(-?\d+)(?:\.0*)?$/.exec(String(value))?.[1];
  const integer = whole === undefined ? undefined : BigInt(whole);

  return integer !== undefined && BigInt.asIntN(64, integer) === integer ? integer : Number(value);
}

/** Whether a decimal is less than, equal to or greater than its `nearestNumber`. */
export function offsetFromNearest(value: Scalar): number {
  const nearest = nearestNumber(value);
  if (typeof nearest === 'bigint') return 0;

  const [exact, rounded] = [decimalKey(value), decimalKey(nearest)];

  return exact === rounded ? 0 : exact < rounded ? -1 : 1;
}
