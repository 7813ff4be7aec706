import type { ColumnInfo } from '../../catalog/introspection';
import { createCodec, identity, JSON_TEXT, type Codec, type Wrap } from '../../codecs/codec';
import { datetimeParts } from '../../codecs/datetimes';
import { NUMBER_DECODERS, throwUnreadable, type NumberKind } from '../../codecs/decoders';
import {
  allChecks,
  asJsonText,
  endsInSpace,
  longerThan,
  moreBytesThan,
  moreDigitsThan,
  notUuid,
  outsideBits,
  outsidePrecision,
  type ColumnValueCheck,
} from '../../codecs/value-checks';
import type { TypeTable } from '../type-table';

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

const beyondThreeBytes: ColumnValueCheck = (value) =>
  /[\u{10000}-\u{10ffff}]/u.test(value as string)
    ? 'must not have characters beyond U+FFFF, such as emoji'
    : undefined;

const beyondTimestamp: ColumnValueCheck = (value) =>
  (value as string) < '1970-01-01T00:00:01' || (value as string) >= '2038-01-19T03:14:08'
    ? 'must be between 1970 and January 2038'
    : undefined;

function isText({ type }: ColumnInfo): boolean {
  return /char$|text$/.test(type);
}

function textCheck({ type, sizes, charset = '' }: ColumnInfo): ColumnValueCheck {
  const bytes = BYTES[type];

  return allChecks(
    longerThan(sizes[0]),
    bytes !== undefined && charset.startsWith('utf8') && moreBytesThan(bytes),
    type === 'char' && endsInSpace,
    /^utf8(?:mb3)?$/.test(charset) && beyondThreeBytes,
  );
}

/** MySQL would take a member in another case, or its number, and store the member. */
function enumCheck({ declared }: ColumnInfo): ColumnValueCheck {
  const members = Array.from(declared.matchAll(/'((?:[^']|'')*)'/g), ([, member = '']) =>
    member.replaceAll("''", "'").replaceAll('\\\\', '\\'),
  );

  // The members are not known if the table could not be introspected.
  return (value) =>
    members.length === 0 || members.includes(value as string)
      ? undefined
      : `must be one of ${members.join(', ')}`;
}

function textCodec(column: ColumnInfo, exactText: Wrap): Codec | undefined {
  const { type, charset = 'utf8mb4', collation = '' } = column;
  const byText = { select: asText, key: exactText };

  if (type === 'enum') return createCodec({ ...byText, check: enumCheck(column) });
  const exactOrder = column.sortsByCodePoint && { sortKey: exactText, sortOperand: identity };

  if (type === 'uuid') {
    return createCodec({ select: asText, check: notUuid, hasLooseEquality: true, ...exactOrder });
  }

  if (['set', 'time', 'inet4', 'inet6'].includes(type)) return createCodec(byText);
  if (!isText(column)) return undefined;

  const hasLooseEquality = !EXACT_COLLATION.test(collation);

  return createCodec({
    check: textCheck(column),
    hasLooseEquality,
    // Without the conversion, MySQL refuses to compare a column with a character that it cannot hold.
    ...(collation && { operand: (sql) => `convert(${sql} using ${charset}) collate ${collation}` }),
    ...(hasLooseEquality && exactOrder),
  });
}

function numberCodec(kind: NumberKind, column: ColumnInfo): Codec | undefined {
  const { type, sizes, declared } = column;
  const bits = BITS[type];
  const isWhole = kind === 'integer' || kind === 'bigint';

  const operands: Partial<Codec> = isWhole
    ? { operandType: 'bigint', operand: (sql) => `cast(${sql} as signed)`, encode: String }
    : kind === 'number'
      ? { operandType: 'double' }
      : { operandType: DECIMAL, operand: asDecimal };

  const parts: Partial<Codec> = {
    ...operands,
    select: declared.includes('zerofill') ? (sql): string => asText(`${sql} + 0`) : asText,
    decode: NUMBER_DECODERS[kind],
  };

  if (bits) {
    return createCodec({ ...parts, check: outsideBits(bits, declared.includes('unsigned')) });
  }

  if (type === 'decimal' && !(isWhole && (sizes[1] ?? 0) > 0)) {
    return createCodec({ ...parts, check: outsidePrecision(sizes) });
  }

  if (type === 'double' && kind === 'number') {
    return createCodec({ ...parts, select: (sql) => sql, check: outsidePrecision(sizes) });
  }

  if ((type === 'float' || type === 'double') && !isWhole) {
    // These are compared by the digits that they show, not by the binary fraction behind them.
    return createCodec({
      ...parts,
      key: (sql) => `cast(${asText(sql)} as ${kind === 'number' ? 'double' : DECIMAL})`,
      check: allChecks(outsidePrecision(sizes), moreDigitsThan(type === 'float' ? 6 : 15)),
    });
  }

  // Cast directly, an enum would give its member's position.
  if (kind === 'decimal' && type === 'enum') {
    return createCodec({ ...parts, key: (sql) => asDecimal(asText(sql)) });
  }

  return kind === 'decimal' && isText(column)
    ? createCodec({ ...parts, key: asDecimal, check: textCheck(column) })
    : undefined;
}

/** MySQL shows a timestamp in the session's zone. Unless the column has a zone, that is undone. */
function datetimeCodec({ type, sizes, timeZone }: ColumnInfo): Codec | undefined {
  if (type !== 'datetime' && type !== 'timestamp') return undefined;

  const isZoned = type === 'timestamp' && !timeZone;
  const toUtc: Wrap = (sql) => (isZoned ? `convert_tz(${sql}, @@time_zone, '+00:00')` : sql);
  const fromUtc: Wrap = (sql) => (isZoned ? `convert_tz(${sql}, '+00:00', @@time_zone)` : sql);

  const parts = datetimeParts({
    select: (sql) => `date_format(${toUtc(sql)}, '%Y-%m-%dT%H:%i:%s.%f')`,
    toMilliseconds: (sql) => `(${sql} - interval (microsecond(${sql}) % 1000) microsecond)`,
    precision: sizes[0] ?? 0,
    timeZone,
    format: (text) => text.replace('T', ' ').replace('Z', ''),
  });

  return createCodec({
    ...parts,
    ...(isZoned && { check: beyondTimestamp }),
    assign: fromUtc,
    operand: (sql) => fromUtc(`cast(${sql} as datetime(6))`),
    operandType: 'datetime(6)',
  });
}

function booleanCodec({ type }: ColumnInfo): Codec | undefined {
  if (!(type in BITS) && type !== 'bit') return undefined;

  return createCodec({
    select: (sql) => asText(`${sql} <> 0`),
    decode: (raw) => String(raw) === '1',
    encode: Number,
    operandType: 'int',
  });
}

function dateCodec({ type }: ColumnInfo): Codec | undefined {
  if (type !== 'date') return undefined;

  return createCodec({
    select: asText,
    decode: (raw) => (String(raw).includes('-00') ? throwUnreadable('a date') : String(raw)),
    operand: (sql) => `cast(${sql} as date)`,
    operandType: 'date',
  });
}

function jsonCodec(column: ColumnInfo): Codec | undefined {
  return column.type === 'json' || isText(column)
    ? createCodec({ ...JSON_TEXT, select: asText, check: asJsonText(textCheck(column)) })
    : undefined;
}

export function mysqlTypes(exactText: Wrap): TypeTable {
  return {
    string: { column: 'longtext', codec: (column) => textCodec(column, exactText) },
    uuid: { column: 'char(36)', codec: (column) => textCodec(column, exactText) },
    integer: { column: 'bigint', codec: (column) => numberCodec('integer', column) },
    bigint: { column: 'bigint', codec: (column) => numberCodec('bigint', column) },
    number: { column: 'double', codec: (column) => numberCodec('number', column) },
    // A decimal column would pad the digits to a fixed scale.
    decimal: { column: 'varchar(67)', codec: (column) => numberCodec('decimal', column) },
    boolean: { column: 'tinyint(1)', codec: booleanCodec },
    datetime: { column: 'datetime(3)', codec: datetimeCodec },
    date: { column: 'date', codec: dateCodec },
    json: { column: 'longtext', codec: jsonCodec },
    array: { column: 'longtext', codec: jsonCodec },
  };
}
