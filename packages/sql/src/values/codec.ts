import type { JsonValue } from '@resourcery/core';
import type { Scalar } from '@resourcery/store';
import { unreadable, type Misfit } from '@resourcery/store/internal';

/** Wraps the text of a column or a placeholder in more SQL. */
export type Wrap = (sql: string) => string;

/** How the values of one type get into one column and out of it. It is never given `null`. */
export interface Codec {
  /** Selects the value in a form that no driver setting changes. */
  readonly select: Wrap;
  readonly decode: (raw: unknown) => JsonValue;
  /** Decodes for a cursor, where the column is more precise than the type. */
  readonly decodePosition?: (raw: unknown) => Scalar;

  readonly misfit: Misfit;
  /** The parameter to store. */
  readonly encode: (value: JsonValue) => unknown;
  readonly assign: Wrap;

  /** What is compared and sorted. */
  readonly key: Wrap;
  /** The parameter to compare the key with. */
  readonly toOperand: (value: Scalar) => unknown;
  readonly operand: Wrap;
  /** The SQL type of an operand, for lists of them. */
  readonly operandType?: string;
  /** Whether the key may take different texts for the same. */
  readonly isLoose?: boolean;
  /**
   * For a value that its operand only comes close to: negative or positive as the value is the
   * lesser or the greater, and `NaN` if it has no operand at all.
   */
  readonly offset?: (value: Scalar) => number;
}

function same<Value>(value: Value): Value {
  return value;
}

/** Completes a codec with parts that change nothing. */
export function codec(parts: Partial<Codec>): Codec {
  return {
    select: same,
    decode: String,
    misfit: () => undefined,
    encode: same,
    assign: same,
    key: same,
    toOperand: parts.encode ?? same,
    operand: same,
    ...parts,
  };
}

/** The parts for JSON that travels as text. */
export const JSON_TEXT: Partial<Codec> = {
  decode: (raw) => JSON.parse(String(raw)) as JsonValue,
  encode: (value) => JSON.stringify(value),
};

function microsecondText(raw: unknown): string {
  const text = String(raw);

  return /^\d{4}-(?!00)\d\d-(?!00)\d\dT/.test(text) ? text : unreadable('a date and time');
}

/** The parts for a datetime that is selected as `YYYY-MM-DDThh:mm:ss.ffffff`, in UTC. */
export const MICROSECONDS: Partial<Codec> = {
  decode: (raw) => `${microsecondText(raw).slice(0, 23)}Z`,
  decodePosition: (raw) => `${microsecondText(raw).replace(/000$/, '')}Z`,
};
