import type { ColumnInfo } from '../../catalog/introspection';
import { createCodec, identity, JSON_TEXT, type Codec, type Wrap } from '../../codecs/codec';
import {
  decimalDecoder,
  decodeInteger,
  decodeNumber,
  throwUnreadable,
} from '../../codecs/decoders';
import {
  allChecks,
  asJsonText,
  longerThan,
  moreDigitsThan,
  outsideBits,
  outsidePrecision,
  type ColumnValueCheck,
} from '../../codecs/value-checks';
import type { TypeTable } from '../type-table';
import { decimalKey, decimalKeySql, nearestNumber, offsetFromNearest } from './decimals';

type Affinity = 'integer' | 'text' | 'none' | 'real' | 'numeric';

const asText: Wrap = (sql) => `cast(${sql} as text)`;

/** Brings every spelling of an instant that SQLite knows to the one that JSON has. */
const instantSql: Wrap = (sql) => `strftime('%Y-%m-%dT%H:%M:%fZ', ${sql}, 'auto')`;

const looksNumeric: ColumnValueCheck = (value) =>
  /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i.test(value as string)
    ? 'must not look like a number'
    : undefined;

/** What a column turns its values into, which SQLite reads from the words in its type. */
function affinityOf({ type }: ColumnInfo): Affinity {
  if (type.includes('int')) return 'integer';
  if (/char|clob|text/.test(type)) return 'text';
  if (type === '' || type === 'any' || type.includes('blob')) return 'none';

  return /real|floa|doub/.test(type) ? 'real' : 'numeric';
}

function takesText(column: ColumnInfo): boolean {
  return !['integer', 'real'].includes(affinityOf(column));
}

function takesIntegers(column: ColumnInfo): boolean {
  return !['text', 'real'].includes(affinityOf(column));
}

/** The number in `int(11)` is a display width, and limits nothing. */
function sizesIn(column: ColumnInfo): readonly number[] {
  return affinityOf(column) === 'integer' ? [] : column.sizes;
}

/** A value that is no date is selected as empty text, so that it is not mistaken for null. */
function temporalCodec(column: ColumnInfo, key: Wrap, expected: string): Codec | undefined {
  if (!takesText(column)) return undefined;

  return createCodec({
    key,
    select: (sql) => `coalesce(${key(sql)}, substr(${sql}, 1, 0))`,
    decode: (raw) => String(raw) || throwUnreadable(expected),
  });
}

function decimalCodec(column: ColumnInfo): Codec {
  const affinity = affinityOf(column);
  const sizes = sizesIn(column);

  if (affinity === 'text') {
    return createCodec({
      decode: decimalDecoder(),
      check: longerThan(column.sizes[0]),
      key: decimalKeySql,
      toOperand: decimalKey,
    });
  }

  const tooFine = moreDigitsThan(15);

  return createCodec({
    select: (sql) => `iif(typeof(${sql}) = 'integer', ${asText(sql)}, ${sql})`,
    decode: decimalDecoder(sizes[1]),
    encode: nearestNumber,
    offset: offsetFromNearest,
    check: allChecks(outsidePrecision(sizes), (value) =>
      affinity !== 'real' && typeof nearestNumber(value) === 'bigint' ? undefined : tooFine(value),
    ),
  });
}

function textCodec(column: ColumnInfo): Codec | undefined {
  const { hasLooseEquality, sizes, sortsByCodePoint } = column;
  const affinity = affinityOf(column);
  const key: Wrap = sortsByCodePoint ? (sql): string => `${sql} collate binary` : identity;

  if (!takesText(column)) return undefined;
  if (affinity === 'text') {
    return createCodec({ hasLooseEquality, key, check: longerThan(sizes[0]) });
  }

  const check = allChecks(affinity === 'numeric' && looksNumeric);

  return createCodec({ hasLooseEquality, key, select: asText, check });
}

function numberCodec(column: ColumnInfo, parts: Partial<Codec>): Codec | undefined {
  return affinityOf(column) === 'text'
    ? undefined
    : createCodec({ check: outsidePrecision(sizesIn(column)), ...parts });
}

function bigintCodec(column: ColumnInfo): Codec | undefined {
  const check = allChecks(outsidePrecision(sizesIn(column)), outsideBits(64));

  return takesIntegers(column)
    ? createCodec({ select: asText, encode: nearestNumber, check })
    : undefined;
}

function booleanCodec(column: ColumnInfo): Codec | undefined {
  return takesIntegers(column)
    ? createCodec({
        decode: (raw) => decodeInteger(raw) !== 0,
        encode: (value) => (value ? 1n : 0n),
      })
    : undefined;
}

function dateCodec(column: ColumnInfo): Codec | undefined {
  return column.type === 'date_text'
    ? createCodec({})
    : temporalCodec(column, (sql) => `date(${sql}, 'auto')`, 'a date');
}

function jsonCodec(column: ColumnInfo): Codec | undefined {
  if (column.format === 'sqlite-jsonb') {
    return createCodec({
      ...JSON_TEXT,
      select: (sql) => `json(${sql})`,
      assign: (sql) => `jsonb(${sql})`,
    });
  }

  return takesText(column)
    ? createCodec({ ...JSON_TEXT, select: asText, check: asJsonText(longerThan(column.sizes[0])) })
    : undefined;
}

/** A type that has "text" in its name keeps its values exactly as they are given. */
export const SQLITE_TYPES: TypeTable = {
  string: { column: 'text', codec: textCodec },
  uuid: { column: 'text', codec: textCodec },
  integer: {
    column: 'integer',
    codec: (column) => numberCodec(column, { decode: decodeInteger, encode: nearestNumber }),
  },
  bigint: { column: 'integer', codec: bigintCodec },
  number: { column: 'real', codec: (column) => numberCodec(column, { decode: decodeNumber }) },
  decimal: { column: 'decimal_text', codec: decimalCodec },
  boolean: { column: 'integer', codec: booleanCodec },
  datetime: {
    column: 'datetime_text',
    codec: (column) => temporalCodec(column, instantSql, 'a date and time'),
  },
  date: { column: 'date_text', codec: dateCodec },
  json: { column: 'json_text', codec: jsonCodec },
  array: { column: 'json_text', codec: jsonCodec },
};
