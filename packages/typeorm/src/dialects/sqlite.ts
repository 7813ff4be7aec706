import type { ValueType } from '@resourcery/core';
import type { Scalar } from '@resourcery/store';
import {
  decimalKey,
  decimalKeySql,
  diagnoseSqlite,
  globOf,
  jsonList,
  moreDigitsThan,
  nearestNumber,
  offsetFromNearest,
  outsideBits,
  storedKindOf,
} from '@resourcery/store/internal';

import { kindOf, type ColumnMetadata } from '../mapping/metadata';
import { MATCH_FUNCTION, SqliteChannel } from '../session/sqlite-channel';
import type { Comparer, Dialect } from './dialect';

function comparedAs(key: (sql: string) => string, toOperand: (value: Scalar) => unknown): Comparer {
  return {
    key,
    operand: (value, bind) => bind(toOperand(value)),

    // A list travels as one JSON text, so it may be longer than SQLite allows parameters.
    oneOf: (sql, [first, ...others], bind) =>
      others.length === 0
        ? `${key(sql)} = ${bind(toOperand(first as Scalar))}`
        : `${key(sql)} in (select value from json_each(${bind(jsonList([first as Scalar, ...others].map(toOperand)))}))`,
  };
}

function comparer(column: ColumnMetadata, type: ValueType | undefined): Comparer {
  const held = type && storedKindOf(type);

  switch (kindOf(column)) {
    case 'integer':
    case 'bigint':
    case 'decimal':
      return {
        ...comparedAs((sql) => sql, nearestNumber),
        offset: held === 'decimal' ? offsetFromNearest : undefined,
      };
    case 'float':
    case 'boolean':
      return comparedAs((sql) => sql, Number);
    case 'datetime':
      // TypeORM writes milliseconds, and the defaults of its date columns do not.
      return comparedAs((sql) => `strftime('%Y-%m-%dT%H:%M:%fZ', ${sql})`, String);
    default:
      break;
  }

  if (held === 'decimal') return comparedAs(decimalKeySql, decimalKey);

  return held === 'integer' || held === 'number'
    ? comparedAs((sql) => `cast(${sql} as real)`, Number)
    : comparedAs((sql) => `${sql} collate binary`, String);
}

function misfit(value: unknown, column: ColumnMetadata): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;

  const kind = kindOf(column);

  if (kind === 'integer' || kind === 'bigint') return outsideBits(64)(value);

  // SQLite has no exact decimals: what is not whole is kept as a double.
  return kind === 'decimal' && typeof value === 'string' && typeof nearestNumber(value) === 'number'
    ? moreDigitsThan(15)(value)
    : undefined;
}

export const sqlite: Dialect = {
  select(sql, column, isExact) {
    if (column.type === 'jsonb') return `json(${sql})`;

    // The driver would round an integer of more than 53 bits.
    return isExact && ['integer', 'bigint', 'decimal'].includes(kindOf(column))
      ? `iif(typeof(${sql}) = 'integer', cast(${sql} as text), ${sql})`
      : sql;
  },

  comparer,
  like: (sql, pattern, foldsCase, bind) => `${sql} glob ${bind(globOf(pattern, foldsCase))}`,
  match: (sql, pattern, bind) => `${MATCH_FUNCTION}(${bind(pattern)}, cast(${sql} as text))`,

  holds(sql, column, item, value, bind) {
    if (kindOf(column) !== 'json') {
      return String(value).includes(',')
        ? 'false'
        : `(${sql} <> '' and instr(',' || ${sql} || ',', ${bind(`,${value},`)}) > 0)`;
    }

    const test =
      item.kind === 'decimal'
        ? `${decimalKeySql('value')} = ${bind(decimalKey(value))}`
        : `value = ${bind(typeof value === 'boolean' ? Number(value) : value)}`;

    return `exists (select 1 from json_each(${sql}) where ${test})`;
  },

  length: (sql, column) =>
    kindOf(column) === 'json'
      ? `json_array_length(${sql})`
      : `(length(${sql}) - length(replace(${sql}, ',', '')) + (${sql} <> ''))`,

  prefersExists: false,

  // Writers take turns, so there is nothing left to lock.
  lock: () => '',

  assign(value, column, bind) {
    if (column.type === 'jsonb') return `jsonb(${bind(value)})`;
    if (value !== null && kindOf(column) === 'decimal') return bind(nearestNumber(value));

    // The driver binds every number as a double, which a text column would keep as "1.0".
    return bind(typeof value === 'number' && kindOf(column) === 'text' ? String(value) : value);
  },

  misfit,
  hasDefaults: false,
  overriding: '',
  ids: (ids, _column, bind) => `json_each(${bind(JSON.stringify(ids))})`,

  diagnose: diagnoseSqlite,
  channel: (dataSource, options) => new SqliteChannel(dataSource, options),
};
