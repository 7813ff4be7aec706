import type { JsonValue, ValueType } from '@resourcery/core';
import { cutDatetime } from '@resourcery/core/internal';
import {
  anyMisfit,
  asJsonText,
  decimalDecoder,
  decodeInteger,
  decodeNumber,
  endsInSpace,
  longerThan,
  moreDigitsThan,
  notUuid,
  outsideBits,
  outsidePrecision,
  storedKindOf,
  wholeOf,
  type Misfit,
  type StoredKind,
} from '@resourcery/store/internal';

import { codec, JSON_TEXT, MICROSECONDS, type Codec, type Wrap } from '../../values/codec';
import type { ColumnInfo } from '../dialect';

const BITS: Readonly<Record<string, number>> = { int2: 16, int4: 32, int8: 64 };
const TEXTS = ['text', 'varchar', 'bpchar', 'citext', 'name'];
const NOT_TEXT = /^(?:_.*|int\d|float\d|numeric|bool|bytea|date|timestamp(?:tz)?|jsonb?)$/;

const asText: Wrap = (sql) => `${sql}::text`;

export const exactText: Wrap = (sql) => `${sql}::text collate "C"`;

/** An operand has a type of its own, so that one which the column cannot hold is no error. */
function comparedAs(operandType: string, parts: Partial<Codec>): Codec {
  return codec({
    select: asText,
    operandType,
    operand: (sql) => `${sql}::${operandType}`,
    ...parts,
  });
}

function textMisfit({ type, sizes }: ColumnInfo): Misfit {
  return anyMisfit(longerThan(sizes[0]), type === 'bpchar' && endsInSpace);
}

function textCodec(column: ColumnInfo): Codec | undefined {
  const { type } = column;

  if (type === 'uuid') {
    return comparedAs('uuid', { misfit: notUuid, offset: (value) => (notUuid(value) ? NaN : 0) });
  }

  if (TEXTS.includes(type)) {
    const isLoose = column.isLoose || type === 'bpchar' || type === 'citext';

    return codec({ select: asText, isLoose, misfit: textMisfit(column) });
  }

  // An enum, an address, a time of day: whatever PostgreSQL can read from text and write as text.
  return NOT_TEXT.test(type) ? undefined : codec({ select: asText, key: exactText });
}

function numberCodec(kind: StoredKind, column: ColumnInfo): Codec | undefined {
  const { type, sizes } = column;
  const bits = BITS[type];
  const isWhole = kind === 'integer' || kind === 'bigint';
  const decoders = { integer: decodeInteger, number: decodeNumber, decimal: decimalDecoder() };
  const decode = kind === 'bigint' ? String : decoders[kind as keyof typeof decoders];

  if (bits) {
    return comparedAs(isWhole ? 'int8' : 'numeric', {
      decode,
      misfit: outsideBits(bits),
      ...(!isWhole && { encode: (value) => String(wholeOf(value)), toOperand: String }),
    });
  }

  if (type === 'numeric' && !(isWhole && (sizes[1] ?? 0) > 0)) {
    return comparedAs('numeric', { decode, misfit: outsidePrecision(sizes) });
  }

  if (type === 'float8' && kind === 'number') return comparedAs('float8', { decode });

  // These are compared by the digits that they show, not by the binary fraction behind them.
  const key: Wrap = (sql) => `${sql}::text::numeric`;

  if (type.startsWith('float') && !isWhole) {
    return comparedAs('numeric', {
      decode,
      key,
      misfit: moreDigitsThan(type === 'float4' ? 6 : 15),
    });
  }

  return kind === 'decimal' && TEXTS.includes(type)
    ? comparedAs('numeric', { decode, key, misfit: textMisfit(column) })
    : undefined;
}

/** A column without a zone is taken to be in UTC. PostgreSQL ignores the Z when it reads one. */
function datetimeCodec({ type, sizes }: ColumnInfo): Codec | undefined {
  if (type !== 'timestamptz' && type !== 'timestamp') return undefined;

  const zone = type === 'timestamptz' ? " at time zone 'UTC'" : '';

  return comparedAs(type, {
    ...MICROSECONDS,
    select: (sql) => `coalesce(to_char(${sql}${zone}, 'YYYY-MM-DD"T"HH24:MI:SS.US'), ${sql}::text)`,
    encode: (value) => cutDatetime(value as string, sizes[0] ?? 6),
    toOperand: (value) => value,
  });
}

/** The codec for the items of one of PostgreSQL's own arrays. */
export function itemCodec(element: ValueType, column: ColumnInfo): Codec | undefined {
  const isNative = column.type.startsWith('_') && element.kind !== 'array';

  return isNative ? postgresCodec(element, { ...column, type: column.type.slice(1) }) : undefined;
}

function nativeArrayCodec(item: Codec): Codec {
  const items = (value: JsonValue): JsonValue[] => value as JsonValue[];

  return codec({
    select: (sql) =>
      `case when ${sql} is not null then to_json(array(select ${item.select('item')} from unnest(${sql}) item))::text end`,
    decode: (raw) =>
      (JSON.parse(String(raw)) as unknown[]).map((one) => (one === null ? null : item.decode(one))),
    encode: (value) => items(value).map(item.encode),
    misfit: (value) => items(value).map(item.misfit).find(Boolean),
  });
}

function jsonCodec({ element }: ValueType, column: ColumnInfo): Codec | undefined {
  const item = element && itemCodec(element, column);
  if (item) return nativeArrayCodec(item);

  return ['json', 'jsonb', ...TEXTS].includes(column.type)
    ? codec({ ...JSON_TEXT, select: asText, misfit: asJsonText(longerThan(column.sizes[0])) })
    : undefined;
}

export function postgresCodec(type: ValueType, column: ColumnInfo): Codec | undefined {
  const kind = storedKindOf(type);

  switch (kind) {
    case 'string':
      return textCodec(column);

    case 'uuid':
      return column.type === 'uuid' ? comparedAs('uuid', {}) : textCodec(column);

    case 'boolean':
      if (column.type === 'bool') return comparedAs('bool', { decode: (raw) => raw === 'true' });

      return column.type in BITS
        ? comparedAs('int8', { decode: (raw) => raw !== '0', encode: Number })
        : undefined;

    case 'datetime':
      return datetimeCodec(column);

    case 'date':
      return column.type === 'date'
        ? comparedAs('date', { select: (sql) => `(to_json(${sql}) #>> '{}')` })
        : undefined;

    case 'json':
    case 'array':
      return jsonCodec(type, column);

    default:
      return numberCodec(kind, column);
  }
}
