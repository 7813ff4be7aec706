import type { ValueType } from '@resourcery/core';
import { cutDatetime } from '@resourcery/core/internal';
import {
  anyMisfit,
  asJsonText,
  decimalDecoder,
  decodeInteger,
  decodeNumber,
  endsInSpace,
  longerThan,
  moreBytesThan,
  moreDigitsThan,
  notUuid,
  outsideBits,
  outsidePrecision,
  storedKindOf,
  unreadable,
  type Misfit,
  type StoredKind,
} from '@resourcery/store/internal';

import { codec, JSON_TEXT, MICROSECONDS, type Codec, type Wrap } from '../../values/codec';
import type { ColumnInfo } from '../dialect';

/** Wide enough for every decimal that a model can have. */
export const DECIMAL = 'decimal(65, 30)';

const BITS: Readonly<Record<string, number>> = {
  tinyint: 8,
  smallint: 16,
  mediumint: 24,
  int: 32,
  bigint: 64,
};

const BYTES: Readonly<Record<string, number>> = {
  tinytext: 2 ** 8 - 1,
  text: 2 ** 16 - 1,
  mediumtext: 2 ** 24 - 1,
};

const EXACT_COLLATION = /^utf8mb4_(?:nopad|0900)_bin$/;

const asText: Wrap = (sql) => `cast(${sql} as char)`;
const asDecimal: Wrap = (sql) => `cast(${sql} as ${DECIMAL})`;

const beyondThreeBytes: Misfit = (value) =>
  /[\u{10000}-\u{10ffff}]/u.test(value as string)
    ? 'must not have characters beyond U+FFFF, such as emoji'
    : undefined;

const beyondTimestamp: Misfit = (value) =>
  (value as string) < '1970-01-01T00:00:01' || (value as string) >= '2038-01-19T03:14:08'
    ? 'must be between 1970 and January 2038'
    : undefined;

function isText({ type }: ColumnInfo): boolean {
  return /char$|text$/.test(type);
}

function textMisfit({ type, sizes, charset = '' }: ColumnInfo): Misfit {
  const bytes = BYTES[type];

  return anyMisfit(
    longerThan(sizes[0]),
    bytes !== undefined && charset.startsWith('utf8') && moreBytesThan(bytes),
    type === 'char' && endsInSpace,
    /^utf8(?:mb3)?$/.test(charset) && beyondThreeBytes,
  );
}

/** MySQL would take a member in another case, or its number, and store the member. */
function enumMisfit({ declared }: ColumnInfo): Misfit {
  const members = Array.from(declared.matchAll(/'((?:[^']|'')*)'/g), ([, member = '']) =>
    member.replaceAll("''", "'").replaceAll('\\\\', '\\'),
  );

  return (value) =>
    members.includes(value as string) ? undefined : `must be one of ${members.join(', ')}`;
}

function textCodec(column: ColumnInfo, exactText: Wrap): Codec | undefined {
  const { type, charset = 'utf8mb4', collation = '' } = column;
  const byText = { select: asText, key: exactText };

  if (type === 'enum') return codec({ ...byText, misfit: enumMisfit(column) });
  if (type === 'uuid') return codec({ select: asText, misfit: notUuid, isLoose: true });
  if (['set', 'time', 'inet4', 'inet6'].includes(type)) return codec(byText);
  if (!isText(column)) return undefined;

  return codec({
    misfit: textMisfit(column),
    isLoose: !EXACT_COLLATION.test(collation),
    // Left to itself, MySQL refuses to compare a column with a character that it cannot hold.
    ...(collation && { operand: (sql) => `convert(${sql} using ${charset}) collate ${collation}` }),
  });
}

function numberCodec(kind: StoredKind, column: ColumnInfo): Codec | undefined {
  const { type, sizes, declared } = column;
  const bits = BITS[type];
  const isWhole = kind === 'integer' || kind === 'bigint';
  const decoders = { integer: decodeInteger, number: decodeNumber, decimal: decimalDecoder() };

  const operands: Partial<Codec> = isWhole
    ? { operandType: 'bigint', operand: (sql) => `cast(${sql} as signed)`, encode: String }
    : kind === 'number'
      ? { operandType: 'double' }
      : { operandType: DECIMAL, operand: asDecimal };

  const parts: Partial<Codec> = {
    ...operands,
    select: declared.includes('zerofill') ? (sql): string => asText(`${sql} + 0`) : asText,
    decode: kind === 'bigint' ? String : decoders[kind as keyof typeof decoders],
  };

  if (bits) return codec({ ...parts, misfit: outsideBits(bits, declared.includes('unsigned')) });

  if (type === 'decimal' && !(isWhole && (sizes[1] ?? 0) > 0)) {
    return codec({ ...parts, misfit: outsidePrecision(sizes) });
  }

  if (type === 'double' && kind === 'number') {
    return codec({ ...parts, select: (sql) => sql, misfit: outsidePrecision(sizes) });
  }

  if ((type === 'float' || type === 'double') && !isWhole) {
    // These are compared by the digits that they show, not by the binary fraction behind them.
    return codec({
      ...parts,
      key: (sql) => `cast(${asText(sql)} as ${kind === 'number' ? 'double' : DECIMAL})`,
      misfit: anyMisfit(outsidePrecision(sizes), moreDigitsThan(type === 'float' ? 6 : 15)),
    });
  }

  return kind === 'decimal' && isText(column)
    ? codec({ ...parts, key: asDecimal, misfit: textMisfit(column) })
    : undefined;
}

/** A datetime column is taken to be in UTC. A timestamp is shown in the session's zone. */
function datetimeCodec({ type, sizes }: ColumnInfo): Codec | undefined {
  if (type !== 'datetime' && type !== 'timestamp') return undefined;

  const isZoned = type === 'timestamp';
  const toUtc: Wrap = (sql) => (isZoned ? `convert_tz(${sql}, @@time_zone, '+00:00')` : sql);
  const fromUtc: Wrap = (sql) => (isZoned ? `convert_tz(${sql}, '+00:00', @@time_zone)` : sql);

  return codec({
    ...MICROSECONDS,
    select: (sql) => `date_format(${toUtc(sql)}, '%Y-%m-%dT%H:%i:%s.%f')`,
    encode: (value) => withoutZone(cutDatetime(value as string, sizes[0] ?? 0)),
    toOperand: (value) => withoutZone(value as string),
    assign: fromUtc,
    operand: (sql) => fromUtc(`cast(${sql} as datetime(6))`),
    operandType: 'datetime(6)',
    misfit: anyMisfit(isZoned && beyondTimestamp),
  });
}

function withoutZone(datetime: string): string {
  return datetime.replace('T', ' ').replace('Z', '');
}

export function mysqlCodec(
  type: ValueType,
  column: ColumnInfo,
  exactText: Wrap,
): Codec | undefined {
  const kind = storedKindOf(type);

  switch (kind) {
    case 'string':
    case 'uuid':
      return textCodec(column, exactText);

    case 'boolean':
      if (!(column.type in BITS) && column.type !== 'bit') return undefined;

      return codec({
        select: (sql) => asText(`${sql} <> 0`),
        decode: (raw) => String(raw) === '1',
        encode: Number,
        operandType: 'int',
      });

    case 'datetime':
      return datetimeCodec(column);

    case 'date':
      if (column.type !== 'date') return undefined;

      return codec({
        select: asText,
        decode: (raw) => (String(raw).includes('-00') ? unreadable('a date') : String(raw)),
        operand: (sql) => `cast(${sql} as date)`,
        operandType: 'date',
      });

    case 'json':
    case 'array':
      return column.type === 'json' || isText(column)
        ? codec({ ...JSON_TEXT, select: asText, misfit: asJsonText(textMisfit(column)) })
        : undefined;

    default:
      return numberCodec(kind, column);
  }
}
