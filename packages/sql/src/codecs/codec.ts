import type { JsonValue } from '@resourcery/core';
import type { Scalar } from '@resourcery/store';

import type { ColumnValueCheck } from './value-checks';

/** Wraps the text of a column or a placeholder in more SQL. */
export type Wrap = (sql: string) => string;

/** How values of one type are read from, written to and compared with one column. */
export interface Codec {
  /** Selects the value in a form that no driver setting changes. */
  readonly select: Wrap;
  readonly decode: (raw: unknown) => JsonValue;
  /** Whether `decode` is called for `null` too. No other member is ever given it. */
  readonly decodesNull?: boolean;
  /** Selects and decodes for a cursor, which may need more precision than a response. */
  readonly position?: Pick<Codec, 'select' | 'decode'>;

  readonly check: ColumnValueCheck;
  /** The parameter to store. */
  readonly encode: (value: JsonValue) => unknown;
  readonly assign: Wrap;

  /** Turns a filter's or a cursor's value into what the column holds for it, where they differ. */
  readonly convert?: (value: Scalar) => Scalar;
  /** The parameter to compare the column with. */
  readonly toOperand: (value: Scalar) => unknown;
  /** The two sides of a test for equality. */
  readonly key: Wrap;
  readonly operand: Wrap;
  /** The two sides of `<` and `>`. Rows are sorted by `sortKey`. */
  readonly sortKey: Wrap;
  readonly sortOperand: Wrap;
  /** The SQL type of an operand, for lists of them. */
  readonly operandType?: string;
  /** Whether `=` may take different texts for equal, as a case-insensitive collation does. */
  readonly hasLooseEquality?: boolean;
  /**
   * For a value that `toOperand` has to round: negative or positive as the value is less or greater
   * than its operand, and `NaN` if it has no operand at all.
   */
  readonly offset?: (value: Scalar) => number;
  /** For a datetime column that is finer than a millisecond: drops the digits that are not shown. */
  readonly toMilliseconds?: Wrap;
}

export function identity<Value>(value: Value): Value {
  return value;
}

/** Completes a codec with parts that change nothing. */
export function createCodec(parts: Partial<Codec>): Codec {
  return {
    select: identity,
    decode: String,
    check: () => undefined,
    encode: identity,
    assign: identity,
    toOperand: parts.encode ?? identity,
    key: identity,
    operand: identity,
    sortKey: parts.key ?? identity,
    sortOperand: parts.operand ?? identity,
    ...parts,
  };
}

/** The parts for JSON that is sent and received as text. */
export const JSON_TEXT: Partial<Codec> = {
  decode: (raw) => JSON.parse(String(raw)) as JsonValue,
  encode: (value) => JSON.stringify(value),
};

/** The application's own conversion between a column's values and an attribute's. */
export interface Converter {
  /** Takes what the codec selects, even `null`. */
  readonly read: (raw: unknown) => JsonValue;
  readonly write: (value: Scalar) => Scalar;
}

/** A codec that shows converted values, and compares and sorts the stored ones. */
export function withConverter(codec: Codec, { read, write }: Converter): Codec {
  return { ...codec, decode: read, decodesNull: true, position: undefined, convert: write };
}
