import type { JsonValue, ValueType } from '@resourcery/core';

import type { ColumnInfo } from '../../catalog/introspection';
import { createCodec, identity, JSON_TEXT, type Codec, type Wrap } from '../../codecs/codec';
import { datetimeParts } from '../../codecs/datetimes';
import { NUMBER_DECODERS, type NumberKind } from '../../codecs/decoders';
import {
  allChecks,
  asJsonText,
  endsInSpace,
  longerThan,
  moreDigitsThan,
  notUuid,
  outsideBits,
  outsidePrecision,
  wholeOf,
  type ColumnValueCheck,
} from '../../codecs/value-checks';
import { codecFor, type TypeTable } from '../type-table';

const BITS: Readonly<Record<string, number>> = { int2: 16, int4: 32, int8: 64 };
const TEXTS = ['text', 'varchar', 'bpchar', 'citext', 'name'];
const NOT_TEXT = /^(?:_.*|int\d|float\d|numeric|bool|bytea|date|timestamp(?:tz)?|jsonb?)$/;

const asText: Wrap = (sql) => `${sql}::text`;

export const exactText: Wrap = (sql) => `${sql}::text collate "C"`;

/** An operand has a type of its own, so that one which the column cannot hold is no error. */
function comparedAs(operandType: string, parts: Partial<Codec>): Codec {
  return createCodec({
    select: asText,
    operandType,
    operand: (sql) => `${sql}::${operandType}`,
    ...parts,
  });
}

function textCheck({ type, sizes }: ColumnInfo): ColumnValueCheck {
  return allChecks(longerThan(sizes[0]), type === 'bpchar' && endsInSpace);
}

function textCodec(column: ColumnInfo): Codec | undefined {
  const { type, sortsByCodePoint } = column;

  if (type === 'uuid') {
    return sortsByCodePoint
      ? createCodec({ select: asText, key: exactText, check: notUuid })
      : comparedAs('uuid', { check: notUuid, offset: (value) => (notUuid(value) ? NaN : 0) });
  }

  if (TEXTS.includes(type)) {
    return createCodec({
      select: asText,
      check: textCheck(column),
      hasLooseEquality: column.hasLooseEquality || type === 'bpchar' || type === 'citext',
      sortKey: sortsByCodePoint ? exactText : identity,
    });
  }

  // An enum, an address, a time of day: whatever PostgreSQL can read from text and write as text.
  return NOT_TEXT.test(type) ? undefined : createCodec({ select: asText, key: exactText });
}

function numberCodec(kind: NumberKind, column: ColumnInfo): Codec | undefined {
  const { type, sizes } = column;
  const bits = BITS[type];
  const isWhole = kind === 'integer' || kind === 'bigint';
  const decode = NUMBER_DECODERS[kind];

  if (bits) {
    return comparedAs(isWhole ? 'int8' : 'numeric', {
      decode,
      check: outsideBits(bits),
      ...(!isWhole && { encode: (value) => String(wholeOf(value)), toOperand: String }),
    });
  }

  if (type === 'numeric' && !(isWhole && (sizes[1] ?? 0) > 0)) {
    return comparedAs('numeric', { decode, check: outsidePrecision(sizes) });
  }

  if (type === 'float8' && kind === 'number') return comparedAs('float8', { decode });

  // These are compared by the digits that they show, not by the binary fraction behind them.
  const key: Wrap = (sql) => `${sql}::text::numeric`;

  if (type.startsWith('float') && !isWhole) {
    return comparedAs('numeric', {
      decode,
      key,
      check: moreDigitsThan(type === 'float4' ? 6 : 15),
    });
  }

  return kind === 'decimal' && (TEXTS.includes(type) || type === 'enum')
    ? comparedAs('numeric', { decode, key, check: textCheck(column) })
    : undefined;
}

/** PostgreSQL ignores the Z when it reads a value for a column without a zone. */
function datetimeCodec({ type, sizes, timeZone }: ColumnInfo): Codec | undefined {
  if (type !== 'timestamptz' && type !== 'timestamp') return undefined;

  const zone = type === 'timestamptz' ? " at time zone 'UTC'" : '';

  return comparedAs(
    type,
    datetimeParts({
      select: (sql) =>
        `coalesce(to_char(${sql}${zone}, 'YYYY-MM-DD"T"HH24:MI:SS.US'), ${sql}::text)`,
      toMilliseconds: (sql) => `date_trunc('milliseconds', ${sql})`,
      precision: sizes[0] ?? 6,
      timeZone: type === 'timestamp' ? timeZone : undefined,
    }),
  );
}

/** The codec for the items of one of PostgreSQL's own arrays. */
export function itemCodec(element: ValueType, column: ColumnInfo): Codec | undefined {
  const isNative = column.type.startsWith('_') && element.kind !== 'array';

  return isNative
    ? codecFor(POSTGRES_TYPES, element, { ...column, type: column.type.slice(1) })
    : undefined;
}

function nativeArrayCodec(item: Codec): Codec {
  const items = (value: JsonValue): JsonValue[] => value as JsonValue[];

  return createCodec({
    select: (sql) =>
      `case when ${sql} is not null then to_json(array(select ${item.select('item')} from unnest(${sql}) item))::text end`,
    decode: (raw) =>
      (JSON.parse(String(raw)) as unknown[]).map((one) => (one === null ? null : item.decode(one))),
    encode: (value) => items(value).map(item.encode),
    check: (value) => items(value).map(item.check).find(Boolean),
  });
}

function jsonCodec(column: ColumnInfo, { element }: ValueType): Codec | undefined {
  const item = element && itemCodec(element, column);
  if (item) return nativeArrayCodec(item);

  return ['json', 'jsonb', ...TEXTS].includes(column.type)
    ? createCodec({ ...JSON_TEXT, select: asText, check: asJsonText(longerThan(column.sizes[0])) })
    : undefined;
}

function booleanCodec({ type }: ColumnInfo): Codec | undefined {
  if (type === 'bool') return comparedAs('bool', { decode: (raw) => raw === 'true' });

  return type in BITS
    ? comparedAs('int8', { decode: (raw) => raw !== '0', encode: Number })
    : undefined;
}

function dateCodec({ type }: ColumnInfo): Codec | undefined {
  return type === 'date'
    ? comparedAs('date', { select: (sql) => `(to_json(${sql}) #>> '{}')` })
    : undefined;
}

export const POSTGRES_TYPES: TypeTable = {
  string: { column: 'text', codec: textCodec },
  uuid: {
    column: 'uuid',
    codec: (column) => (column.type === 'uuid' ? comparedAs('uuid', {}) : textCodec(column)),
  },
  integer: { column: 'int8', codec: (column) => numberCodec('integer', column) },
  bigint: { column: 'int8', codec: (column) => numberCodec('bigint', column) },
  number: { column: 'float8', codec: (column) => numberCodec('number', column) },
  decimal: { column: 'numeric', codec: (column) => numberCodec('decimal', column) },
  boolean: { column: 'bool', codec: booleanCodec },
  datetime: { column: 'timestamptz', codec: datetimeCodec },
  date: { column: 'date', codec: dateCodec },
  // `json` keeps an object's keys in their order, which `jsonb` does not.
  json: { column: 'json', codec: jsonCodec },
  array: { column: 'json', codec: jsonCodec },
};
