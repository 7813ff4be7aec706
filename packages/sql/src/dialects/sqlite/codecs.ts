import type { ValueType } from '@resourcery/core';
import {
  anyMisfit,
  asJsonText,
  decimalDecoder,
  decimalKey,
  decimalKeySql,
  decodeInteger,
  decodeNumber,
  longerThan,
  moreDigitsThan,
  nearestNumber,
  offsetFromNearest,
  outsidePrecision,
  storedKindOf,
  unreadable,
  type Misfit,
} from '@resourcery/store/internal';

import { codec, JSON_TEXT, type Codec, type Wrap } from '../../values/codec';
import type { ColumnInfo } from '../dialect';

type Affinity = 'integer' | 'text' | 'none' | 'real' | 'numeric';

const asText: Wrap = (sql) => `cast(${sql} as text)`;

/** Brings every spelling of an instant that SQLite knows to the one that JSON has. */
const instantSql: Wrap = (sql) => `strftime('%Y-%m-%dT%H:%M:%fZ', ${sql}, 'auto')`;

const looksNumeric: Misfit = (value) =>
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

/** A value that is no date at all must not pass for null. */
function temporal(key: Wrap, expected: string): Codec {
  return codec({
    key,
    select: (sql) => `coalesce(${key(sql)}, substr(${sql}, 1, 0))`,
    decode: (raw) => String(raw) || unreadable(expected),
  });
}

function decimalCodec(column: ColumnInfo, affinity: Affinity): Codec {
  if (affinity === 'text') {
    return codec({
      decode: decimalDecoder(),
      misfit: longerThan(column.sizes[0]),
      key: decimalKeySql,
      toOperand: decimalKey,
    });
  }

  const tooFine = moreDigitsThan(15);

  return codec({
    select: (sql) => `iif(typeof(${sql}) = 'integer', ${asText(sql)}, ${sql})`,
    decode: decimalDecoder(column.sizes[1]),
    encode: nearestNumber,
    offset: offsetFromNearest,
    misfit: anyMisfit(outsidePrecision(column.sizes), (value) =>
      affinity !== 'real' && typeof nearestNumber(value) === 'bigint' ? undefined : tooFine(value),
    ),
  });
}

function textCodec(column: ColumnInfo, affinity: Affinity): Codec {
  const { isLoose, sizes } = column;

  return affinity === 'text'
    ? codec({ isLoose, misfit: longerThan(sizes[0]) })
    : codec({ isLoose, select: asText, misfit: anyMisfit(affinity === 'numeric' && looksNumeric) });
}

export function sqliteCodec(type: ValueType, column: ColumnInfo): Codec | undefined {
  const affinity = affinityOf(column);
  const takesText = affinity !== 'integer' && affinity !== 'real';
  const takesIntegers = affinity !== 'text' && affinity !== 'real';
  const sizes = affinity === 'integer' ? [] : column.sizes;
  const whole = { encode: nearestNumber, misfit: outsidePrecision(sizes) };

  switch (storedKindOf(type)) {
    case 'string':
    case 'uuid':
      return takesText ? textCodec(column, affinity) : undefined;

    case 'integer':
      return affinity === 'text' ? undefined : codec({ ...whole, decode: decodeInteger });

    case 'bigint':
      return takesIntegers ? codec({ ...whole, select: asText }) : undefined;

    case 'number':
      return affinity === 'text'
        ? undefined
        : codec({ decode: decodeNumber, misfit: outsidePrecision(sizes) });

    case 'decimal':
      return decimalCodec({ ...column, sizes }, affinity);

    case 'boolean':
      return takesIntegers
        ? codec({ decode: (raw) => decodeInteger(raw) !== 0, encode: (value) => (value ? 1n : 0n) })
        : undefined;

    case 'datetime':
      return takesText ? temporal(instantSql, 'a date and time') : undefined;

    case 'date':
      if (column.type === 'date_text') return codec({});

      return takesText ? temporal((sql) => `date(${sql}, 'auto')`, 'a date') : undefined;

    case 'json':
    case 'array':
      return takesText
        ? codec({ ...JSON_TEXT, select: asText, misfit: asJsonText(longerThan(sizes[0])) })
        : undefined;
  }
}
