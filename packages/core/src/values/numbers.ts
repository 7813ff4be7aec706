import { InexactNumber, stringText } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { anythingText, encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const DECIMAL = /^-?(\d+)(?:\.(\d+))?$/;

/** Not negative, and canonical as it stands. */
const CANONICAL_DECIMAL = /^(?:0|[1-9]\d{0,20})(?:\.\d{1,20})?$/;

/** Every decimal of up to this many digits survives the trip through a double. */
const EXACT_DIGITS = 15;

/** What every supported database can compare exactly: DECIMAL(65, 30). */
const MAX_INTEGER_DIGITS = 35;
const MAX_FRACTION_DIGITS = 30;

function textOfNumber(value: unknown): string {
  if (typeof value === 'number') return Number.isFinite(value) ? '' + value : 'null';

  return value === null ? 'null' : anythingText(value);
}

function encodeNumber(value: unknown): JsonValue {
  if (typeof value !== 'number') return encodeAnything(value);

  // Adding zero turns -0 into 0, as JSON does.
  return Number.isFinite(value) ? value + 0 : null;
}

function checkInteger(json: unknown): number {
  if (typeof json !== 'number') refuseKind('an integer', json);
  if (!Number.isInteger(json)) refuse('must be a whole number');
  if (!Number.isSafeInteger(json)) refuse(`must be within ±${Number.MAX_SAFE_INTEGER}`);

  return json + 0;
}

export const integerType: ValueType = {
  kind: 'integer',
  jsonSchema: { type: 'integer' },
  check: checkInteger,
  parse: (text) => (INTEGER.test(text) ? checkInteger(Number(text)) : refuse('must be an integer')),
  encode: encodeNumber,
  text: textOfNumber,
};

function checkNumber(json: unknown): number {
  if (json instanceof InexactNumber && json.equalsDouble) return Number(json.text);
  if (typeof json !== 'number') refuseKind('a number', json);
  if (!Number.isFinite(json)) refuse('must be a finite number');

  return json + 0;
}

export const numberType: ValueType = {
  ...integerType,
  kind: 'number',
  jsonSchema: { type: 'number' },
  check: checkNumber,
  parse: (text) =>
    NUMBER.test(text) ? checkNumber(Number(text)) : refuse('must be a number such as 12.5'),
};

function checkBigint(json: unknown): string {
  if (typeof json === 'number' && Number.isSafeInteger(json)) return String(json);

  if (typeof json !== 'string' || !INTEGER.test(json)) {
    refuse('must be an integer in a string, such as "9007199254740993", or an exact JSON number');
  }

  const value = json.length <= 40 ? BigInt(json) : undefined;
  if (value === undefined || BigInt.asIntN(64, value) !== value) refuse('must fit in 64 bits');

  return value.toString();
}

/** Writes a number in plain digits, where `String` would choose an exponent. */
function plainDigits(value: number): string {
  const text = String(value);

  return text.includes('e')
    ? value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 })
    : text;
}

function encodeDigits(value: unknown): string | null {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? plainDigits(value) : null;
  if (value === null || value === undefined) return null;

  // A bigint, or an instance of a decimal library.
  return (value as { toString(): string }).toString();
}

function textOfDigits(value: unknown): string {
  const digits = encodeDigits(value);

  return digits === null ? 'null' : stringText(digits);
}

export const bigintType: ValueType = {
  kind: 'bigint',
  jsonSchema: { type: 'string', pattern: '^-?\\d+$' },
  check: checkBigint,
  parse: checkBigint,
  decode: (json) => BigInt(json as string),
  encode: encodeDigits,
  text: textOfDigits,
};

function checkDecimal(json: unknown): string {
  if (typeof json === 'string' && CANONICAL_DECIMAL.test(json)) return json;

  if (typeof json === 'number' && Number(json.toPrecision(EXACT_DIGITS)) === json) {
    return checkDecimal(plainDigits(json));
  }

  const match = typeof json === 'string' ? DECIMAL.exec(json) : null;

  if (!match) {
    refuse(
      `must be a decimal in a string, such as "1234.50", or a JSON number of up to ${EXACT_DIGITS} digits`,
    );
  }

  const [text, whole = '', fraction = ''] = match;

  if (whole.length > MAX_INTEGER_DIGITS || fraction.length > MAX_FRACTION_DIGITS) {
    refuse(
      `must have at most ${MAX_INTEGER_DIGITS} digits before the point and ${MAX_FRACTION_DIGITS} after it`,
    );
  }

  // Databases drop leading zeros and the sign of zero, so the canonical form does too.
  return text.replace(/^(-?)0+(?=\d)/, '$1').replace(/^-(?=[0.]+$)/, '');
}

export const decimalType: ValueType = {
  kind: 'decimal',
  jsonSchema: { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' },
  check: checkDecimal,
  parse: checkDecimal,
  encode: encodeDigits,
  text: textOfDigits,
};
